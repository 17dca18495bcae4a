import { AuditServiceService } from '@gantry/proto';
import { IDLE_POLL_MS, type ServiceDefinition } from '@gantry/runtime';
import { append } from './chain/append.ts';
import { checkpoint } from './chain/checkpoint.ts';
import { forward, forwardingBacklog } from './forwarding/syslog.ts';
import { migrations } from './schema.ts';
import { search } from './search.ts';

export const service: ServiceDefinition = {
  name: 'audit',
  migrations,
  async start(context) {
    const pace = { intervalMs: 1_000, idleIntervalMs: IDLE_POLL_MS, lingerMs: 1_000 };
    const loops = [
      context.loop('signing the audit chain', pace, () => checkpoint(context)),
      context.loop('forwarding audit events', pace, () => forward(context)),
    ];
    context.events.subscribeToBatches('AuditRecorded', (events, transaction) => {
      for (const loop of loops) transaction.afterCommit(loop.wake);
      return append(events, transaction);
    });
    context.grpc.serve(AuditServiceService, {
      searchAuditEvents: (request) => search(context.database, request),
    });
    context.meter.createGauge(
      'gantry_audit_forwarding_backlog',
      { description: 'Audit events that the audit repository has yet to get.' },
      async (observe) => observe(await forwardingBacklog(context)),
    );
  },
};
