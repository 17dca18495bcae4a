// What the gateway owns, for `gantry republish` and `gantry reconcile`.

import { ANY_STATE, type Holding, patientState, type State, sql, stateOf } from '@gantry/runtime';
import { idOf } from './entry.ts';
import { feedJson, hasSteps, publishState } from './events.ts';
import { isPatient, recordOf } from './patients.ts';
import type { Stored } from './records.ts';

/** The entries of one type, by their id; or with no type, all by their key. */
function entries(type: string, describe: (stored: Stored) => string | undefined): Holding {
  const [prefix, end] = type ? [`${type}/`, `${type}0`] : ['', '~'];
  return {
    list: (database, after, limit) =>
      database.query(sql`
        SELECT substr(key, ${prefix.length + 1}) AS key, key AS position FROM records
        WHERE key > ${after || prefix} AND key < ${end} ORDER BY position LIMIT ${limit}`),
    async describe(database, keys) {
      const rows = await database.query<Stored>(sql`
        SELECT entry, version FROM records WHERE key = ANY (${keys.map((key) => prefix + key)})`);
      return rows.flatMap((row) => {
        const state = describe(row);
        return state ? { key: type ? idOf(row.entry.key) : row.entry.key, state } : [];
      });
    },
  };
}

export function offerState(state: State): void {
  state.publishes('records', async (transaction, { after, limit, since }) => {
    const rows = await transaction.query<{ key: string }>(sql`
      SELECT key FROM records WHERE key > ${after} AND changed_at >= ${since} AND refs IS NULL
      ORDER BY key LIMIT ${limit}`);
    const keys = rows.map(({ key }) => key);
    await publishState(keys, transaction);
    return keys.at(-1);
  });
  state.holds(
    'patient',
    entries('Patient', ({ entry }) =>
      isPatient(entry) ? patientState(recordOf(entry, 0)).state : undefined,
    ),
  );
  state.holds(
    'order',
    entries('ServiceRequest', ({ entry, version }) => (hasSteps(entry) ? `${version}` : undefined)),
  );
  // FHIR may hold a retired patient's last state under another id.
  state.holds(
    'resource',
    entries(
      '',
      ({ entry: { resource, patient } }) =>
        resource && (patient?.survivor ? ANY_STATE : stateOf(feedJson(resource))),
    ),
  );
}
