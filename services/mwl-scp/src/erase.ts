import type { Eraser, Sql } from '@gantry/runtime';
import { countChanged, sql } from '@gantry/runtime';
import { lockSteps } from './steps/status.ts';

export const eraser: Eraser = async (transaction, { identities }) => {
  await lockSteps(transaction);
  const ids = identities.map(({ id }) => id);
  const isTheirs = sql`patient_id = ANY (${ids}) AND (patient_issuer, patient_id) IN (
    SELECT * FROM jsonb_to_recordset(${sql.json(identities)}) AS own (issuer text, id text))`;
  const steps = sql`SELECT id FROM steps WHERE ${isTheirs}`;
  const performed = sql`
    SELECT sop_instance_uid FROM performed_steps WHERE ${isTheirs}
    UNION SELECT sop_instance_uid FROM performances WHERE step IN (${steps}) AND NOT superseded`;
  const uids = (await transaction.query<{ sop_instance_uid: string }>(performed)).map(
    (row) => row.sop_instance_uid,
  );
  await transaction.query(sql`
    WITH links AS (DELETE FROM performances WHERE sop_instance_uid = ANY (${uids}) OR step IN (${steps})),
    named AS (DELETE FROM performed_references WHERE sop_instance_uid = ANY (${uids}))
    DELETE FROM listings WHERE step IN (${steps})`);
  const gone = await transaction.query<{ order_id: string }>(
    sql`DELETE FROM steps WHERE ${isTheirs} RETURNING order_id`,
  );
  const remove = (statement: Sql) => countChanged(transaction, statement);
  return {
    steps: gone.length,
    orders: await remove(sql`
      DELETE FROM orders WHERE id = ANY (${gone.map((step) => step.order_id)}) AND NOT EXISTS (SELECT FROM steps WHERE order_id = orders.id)`),
    'performed steps': await remove(
      sql`DELETE FROM performed_steps WHERE sop_instance_uid = ANY (${uids})`,
    ),
    series: await remove(sql`DELETE FROM stored_series WHERE ${isTheirs}`),
    queries: await remove(
      sql`DELETE FROM queries WHERE entry #>> '{keys,PatientID}' = ANY (${ids})`,
    ),
  };
};
