import type { ErasePatientRequest, ErasePatientResponse } from '@gantry/proto';
import { status } from '@grpc/grpc-js';
import type { Database } from '../database/database.ts';
import { countChanged } from '../database/database.ts';
import { sql } from '../database/sql.ts';
import { outboxAgeSeconds } from '../events/relay.ts';
import type { Consumption, EventTransport } from '../events/transport.ts';
import { GrpcError } from '../grpc/errors.ts';
import type { OwnState } from '../jobs/own-state.ts';

/** Events that are younger than this are those of ordinary work. */
const CURRENT_SECONDS = 2;
/** A consumer that has just started cannot tell how long these have waited. */
const CURRENT_EVENTS = 200;

export interface ErasureParts {
  database: Database;
  ownState: OwnState;
  transport: EventTransport;
  /** Undefined until the service has started. */
  consumption(): Consumption | undefined;
}

class DryRun extends Error {}

async function isBehind({ database, consumption }: ErasureParts): Promise<boolean> {
  const [events = 0, seconds = 0] = await Promise.all([
    consumption()?.lag(),
    consumption()?.lagSeconds(),
  ]);
  return (
    events > CURRENT_EVENTS || Math.max(seconds, await outboxAgeSeconds(database)) > CURRENT_SECONDS
  );
}

export async function erasePatient(
  parts: ErasureParts,
  patient: ErasePatientRequest,
): Promise<ErasePatientResponse> {
  const { database, ownState, transport } = parts;
  if (!parts.consumption())
    throw new GrpcError(status.UNAVAILABLE, `${database.service} has not started`);
  const behind = await isBehind(parts);
  const removed: Record<string, number> = {};
  await database
    .transaction(async (transaction) => {
      for (const erase of ownState.erasers)
        Object.assign(removed, await erase(transaction, patient));
      removed['parked events'] = await countChanged(
        transaction,
        sql`DELETE FROM parked_events WHERE key = ANY (${patient.resourceIds})`,
      );
      if (patient.dryRun) throw new DryRun();
    })
    .catch((error) => {
      if (!(error instanceof DryRun)) throw error;
    });
  if (!patient.dryRun) await transport.forget?.(patient.resourceIds);
  return { removed, behind };
}
