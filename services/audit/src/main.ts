import { AuditServiceService } from '@gantry/proto';
import type { ServiceDefinition } from '@gantry/runtime';
import { append } from './chain/append.ts';
import { checkpoint } from './chain/checkpoint.ts';
import { forward, forwardingBacklog } from './forwarding/syslog.ts';
import { migrations } from './schema.ts';
import { search } from './search.ts';

export const service: ServiceDefinition = {
  name: 'audit',
  migrations,
  deferrable: true,
  async start(context) {
    context.events.subscribeToBatches('AuditRecorded', append);
    context.grpc.serve(AuditServiceService, {
      searchAuditEvents: (request) => search(context.database, request),
    });
    context.loop('signing the audit chain', { intervalMs: 1_000 }, () => checkpoint(context));
    context.loop('forwarding audit events', { intervalMs: 1_000 }, () => forward(context));
    context.meter.createGauge(
      'gantry_audit_forwarding_backlog',
      { description: 'Audit events that the audit repository has yet to get.' },
      async (observe) => observe(await forwardingBacklog(context)),
    );
  },
};
