import type { ServiceDefinition } from '@gantry/runtime';
import { catalogMigration } from './catalog/schema.ts';
import { Commitments } from './commitment/commitments.ts';
import { compressNext } from './compression/compressor.ts';
import { announceNext } from './events/announce.ts';
import { Reclaimer } from './files/reclaim.ts';
import { Filer } from './ingest/filer.ts';
import { Ingest } from './ingest/ingest.ts';
import { registerMaintenance } from './maintenance/routes.ts';
import { checkNextOrder, onOrderChanged } from './orders/reconcile.ts';
import { WorklistClient } from './orders/worklist-client.ts';
import { onPatientChanged } from './patients/feed.ts';
import { registerProgress } from './progress/routes.ts';
import { startQuarantine } from './quarantine/start.ts';
import { notePatientResource } from './query/audience.ts';
import { serveStorage } from './receive/provider.ts';
import { retrievalMigrations, startRetrieval } from './retrieve/start.ts';
import { startSigning } from './signing/start.ts';

export const service: ServiceDefinition = {
  name: 'storescp',
  migrations: [catalogMigration, ...retrievalMigrations],
  async start(context) {
    const worklist = new WorklistClient(context);
    const reclaimer = new Reclaimer(context);
    const ingest = new Ingest(context, new Filer(context, worklist), reclaimer);
    const commitments = new Commitments(context);

    context.events.subscribe('PatientChanged', async (event, transaction) => {
      await onPatientChanged(context, event, transaction);
      await notePatientResource(event, transaction);
    });
    context.events.subscribe('OrderChanged', (...event) => onOrderChanged(context, ...event));
    context.loop('announcing series', { intervalMs: 500 }, () => announceNext(context));
    context.loop('matching orders', { intervalMs: 1_000 }, () => checkNextOrder(context, worklist));
    context.loop('compression', { intervalMs: 1_000 }, (stop) => compressNext(ingest, stop));
    context.loop('reclaiming space', { intervalMs: 300_000 }, () => reclaimer.round());

    startQuarantine(context, worklist);
    startSigning(ingest);
    startRetrieval(ingest);
    registerProgress(context);
    registerMaintenance(ingest, worklist);
    await context.listen('storage', (connection) =>
      serveStorage({ context, ingest, commitments }, connection),
    );
  },
};
