import { type ServiceDefinition, startBackfills } from '@gantry/runtime';
import { addOutboundRoutes } from './admin/deliveries.ts';
import { eraser } from './admin/erase.ts';
import { addJournalRoutes } from './admin/journal.ts';
import { addPatientRoutes } from './admin/patients.ts';
import { conformanceProfile } from './conformance.ts';
import { expireEntries } from './journal/journal.ts';
import { examStatusHandler } from './outbound/exam-status.ts';
import { Outbound } from './outbound/outbound.ts';
import { mllpHandler } from './receive/connection.ts';
import { Intake } from './receive/intake.ts';
import { replayer } from './receive/replay.ts';
import { offerState } from './records/state.ts';
import { migrations } from './schema.ts';
import { backfills } from './upgrade.ts';

export const service: ServiceDefinition = {
  name: 'hl7-gateway',
  migrations,
  async start(context) {
    const { site, http, database } = context;
    const outbound = new Outbound(context);
    const replay = replayer(context, outbound);

    outbound.start();
    context.events.subscribe('OrderProgressed', examStatusHandler(site, outbound));
    context.loop('journal retention', { intervalMs: 3_600_000 }, async () => {
      const days = site.current.spec.hl7.journalRetentionDays;
      return days !== undefined && expireEntries(database, days);
    });

    offerState(context.state);
    context.state.erases(eraser(context));
    addJournalRoutes(context, replay);
    addPatientRoutes(context);
    await startBackfills(context, backfills);
    addOutboundRoutes(context, outbound);
    http.get('/messaging/conformance.xml', { config: { access: 'public' } }, (_request, reply) =>
      reply.type('application/xml; charset=utf-8').send(conformanceProfile(site.current.spec)),
    );

    await context.listen('hl7', mllpHandler(new Intake(context, outbound, replay), site));
  },
};
