import type {
  DeviceLoad,
  DeviceStatus,
  OperationsServiceService,
  Refusal,
  ReplicaStatus,
} from '@gantry/proto';
import { status } from '@grpc/grpc-js';
import { sql } from '../database/sql.ts';
import type { DependencyMonitor } from '../dependencies/monitor.ts';
import { isAlive } from '../devices/activity.ts';
import type { Consumer } from '../events/consumer.ts';
import type { Positions } from '../events/positions.ts';
import { GrpcError } from '../grpc/errors.ts';
import type { Handlers } from '../grpc/grpc.ts';
import { REPUBLISH } from '../jobs/own-state.ts';
import { cancelJob, listJobs, retryJob } from '../jobs/table.ts';
import { describeError } from '../telemetry/log.ts';
import type { ErasureParts } from './erasure.ts';
import { erasePatient } from './erasure.ts';

interface CallerRow extends Omit<DeviceStatus, 'lastRefusal'> {
  lastRefusal: (Omit<Refusal, 'at'> & { at: string }) | null;
}

function requireJob(found: boolean) {
  if (!found) throw new GrpcError(status.NOT_FOUND, 'there is no such job; it may be done');
  return {};
}

export interface OperationsParts extends ErasureParts {
  consumer: Consumer;
  dependencies: DependencyMonitor;
  positions: Positions;
}

export function operations(parts: OperationsParts): Handlers<typeof OperationsServiceService> {
  const { database, consumer, dependencies, ownState, positions } = parts;
  const holdingOf = (kind: string) => {
    const holding = ownState.holdings.get(kind);
    if (!holding) throw new GrpcError(status.NOT_FOUND, `${database.service} holds no ${kind}`);
    return holding;
  };
  return {
    getDependencies: async () => dependencies.report,

    async republish({ since }) {
      if (ownState.isOwner)
        await database.queue({ kind: REPUBLISH, subject: since?.toISOString(), reschedule: true });
      await positions.forgetLost();
      return {};
    },

    async listState({ kind, after, limit }) {
      const rows = await holdingOf(kind).list(database, after, limit);
      return { keys: rows.map(({ key }) => key), next: rows[limit - 1]?.position ?? '' };
    },

    describeState: async ({ kind, keys }) => ({
      entries: await holdingOf(kind).describe(database, keys),
    }),

    erasePatient: (request) => erasePatient(parts, request),

    async getStatus() {
      const replicas = await database.query<ReplicaStatus>(sql`
        SELECT name, configuration_version AS "configurationVersion",
               configuration_error AS "configurationError"
        FROM replicas WHERE ${isAlive} ORDER BY name`);
      const callers = await database.query<CallerRow>(sql`
        SELECT ae_title AS "aeTitle", address, last_seen_at AS "lastSeenAt",
               last_refusal AS "lastRefusal",
               (SELECT coalesce(sum((associations ->> ae_title)::int), 0)
                FROM replicas WHERE ${isAlive}) AS "activeAssociations"
        FROM callers ORDER BY ae_title`);
      const devices = callers.map(({ lastSeenAt, lastRefusal, ...caller }) => ({
        ...caller,
        lastSeenAt: lastSeenAt ?? undefined,
        lastRefusal: lastRefusal ? { ...lastRefusal, at: new Date(lastRefusal.at) } : undefined,
      }));
      return { replicas, devices };
    },

    async getDeviceHistory({ aeTitle }) {
      const load = await database.query<DeviceLoad>(sql`
        SELECT minute, associations, images, bytes FROM caller_load
        WHERE ae_title = ${aeTitle} AND minute > now() - interval '1 day' ORDER BY minute`);
      const refusals = await database.query<Refusal>(sql`
        SELECT at, reason, message FROM caller_refusals
        WHERE ae_title = ${aeTitle} AND at > now() - interval '1 day' ORDER BY at DESC LIMIT 100`);
      return { load, refusals };
    },

    listJobs: async (request) => ({ jobs: await listJobs(database, request) }),
    retryJob: async ({ id }) => requireJob(await retryJob(database, id)),
    cancelJob: async ({ id }) => requireJob(await cancelJob(database, id)),

    listParkedEvents: async () => ({ events: await consumer.listParked() }),

    async replayParkedEvent({ id }) {
      const outcome = await consumer.replay(id).catch(describeError);
      if (outcome === false) throw new GrpcError(status.NOT_FOUND, 'no such event is parked');
      return { error: outcome === true ? '' : outcome };
    },
  };
}
