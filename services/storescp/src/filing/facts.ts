// A fact has arrived: whatever it touches is decided again.
import { isDeepStrictEqual } from 'node:util';
import type { Doubt, PatientRecord } from '@gantry/identity';
import type { OrderChanged, PatientChanged } from '@gantry/proto';
import {
  applyPatientNews,
  loadPatients,
  type PatientChanges,
  type ServiceContext,
  sql,
  type TraceContext,
  type Transaction,
} from '@gantry/runtime';
import { recordDecision } from '../files/decisions.ts';
import { noteMatchedOrder, saveOrder } from '../orders/orders.ts';
import type { WorklistClient } from '../orders/worklist-client.ts';
import { awaitsFacts, noteDoubt, type Said } from './claims.ts';
import { settleStudy } from './settle.ts';
import { lockFacts } from './study.ts';

interface Touched {
  lookupKeys?: readonly string[];
  uids?: readonly string[];
  accessionNumbers?: readonly string[];
}

/** The UIDs of the studies, visible or not, that have any of these or an order of such a patient. */
export async function touchedStudies(
  transaction: Transaction,
  { lookupKeys = [], uids = [], accessionNumbers = [] }: Touched,
) {
  const rows = await transaction.query<{ uid: string }>(sql`
    WITH ordered AS (SELECT * FROM orders WHERE patient_id = ANY (${lookupKeys})),
    numbers AS (
      SELECT ${uids}::text[] || ARRAY(SELECT study_uid FROM ordered) AS uids,
        array_remove(${accessionNumbers}::text[] || ARRAY(SELECT accession_number FROM ordered), '') AS accessions
    ), unclaimed AS (
      -- Held by format 1, or put back by a reindex: the file says what they claim.
      UPDATE quarantine i SET retry = true
      WHERE i.claim_key IS NULL AND ${awaitsFacts}
        AND (i.received_patient ->> 'id' = ANY (${lookupKeys}) OR i.study_uid = ANY (${uids}))
    ), touched AS (
      SELECT study_uid AS uid, received_at AS at FROM claims
      WHERE lookup_key = ANY (${lookupKeys}) OR study_uid = ANY ((SELECT uids FROM numbers)::text[])
        OR accession_number = ANY ((SELECT accessions FROM numbers)::text[])
      UNION ALL
      SELECT uid, created_at FROM studies
      WHERE patient_key = ANY (ARRAY(SELECT key FROM patients WHERE id = ANY (${lookupKeys})))
        OR uid = ANY ((SELECT uids FROM numbers)::text[])
        OR accession_number = ANY ((SELECT accessions FROM numbers)::text[]))
    SELECT uid FROM touched GROUP BY uid ORDER BY min(at)`);
  return rows.map(({ uid }) => uid);
}

const DURING_MERGE: Doubt = {
  reason: 'patient-conflict',
  detail: 'It arrived while two patients were merged, and that merge has been undone',
};

async function listMergedImages(
  { site }: ServiceContext,
  transaction: Transaction,
  { identity, undoneMerge }: PatientRecord,
) {
  if (!undoneMerge) return;
  const both = [identity, undoneMerge.with];
  const patients = await loadPatients(
    transaction,
    site.current.spec,
    both.map(({ id }) => id),
  );
  const charts = both.map((one) => patients.find(one)?.identity ?? one);
  const which = sql`
    c.received_at BETWEEN ${new Date(undoneMerge.from)} AND ${new Date(undoneMerge.until)}
    AND c.study_uid IN (
      SELECT st.uid FROM studies st JOIN patients p ON p.key = st.patient_key
        JOIN jsonb_to_recordset(${sql.json(charts)}) AS chart (issuer text, id text) USING (issuer, id))`;
  await noteDoubt(transaction, which, DURING_MERGE);
}

/** Brings changed records to the images. Returns whether there were any. */
export async function followPatients(
  context: ServiceContext,
  transaction: Transaction,
  { records, lookupKeys }: PatientChanges,
) {
  if (records.length === 0) return false;
  const uids = await touchedStudies(transaction, { lookupKeys });
  const isMerge = records.some(({ before, after }) => after.survivor && !before?.survivor);
  const cause = isMerge ? 'patients were merged' : "the patient's record changed";
  for (const uid of uids) await settleStudy(context, transaction, uid, { cause });
  for (const { before, after } of records) {
    if (before?.undoneMerge?.until !== after.undoneMerge?.until)
      await listMergedImages(context, transaction, after);
  }
  return uids.length > 0;
}

export async function onPatientChanged(
  context: ServiceContext,
  event: PatientChanged,
  transaction: Transaction,
) {
  await lockFacts(transaction, 'change');
  const changes = await applyPatientNews(transaction, event);
  const essence = (record: PatientRecord | undefined) =>
    record && JSON.parse(JSON.stringify({ ...record, version: 0 }));
  const records = changes.records.filter(
    ({ before, after }) => !isDeepStrictEqual(essence(before), essence(after)),
  );
  const hasImages = await followPatients(context, transaction, { ...changes, records });
  // A reindex needs no more than what has changed images, or may change later ones.
  const matters = records.some(
    ({ before, after }) =>
      after.survivor ?? before?.survivor ?? after.setAsideFrom ?? after.history.length > 1,
  );
  if (hasImages || matters)
    await recordDecision(context.blobs, { records: changes.records.map(({ after }) => after) });
}

export async function onOrderChanged(
  context: ServiceContext,
  event: OrderChanged,
  transaction: Transaction,
  trace: TraceContext,
) {
  await lockFacts(transaction, 'change');
  const numbers = await saveOrder(transaction, event, trace);
  if (numbers.length === 0) return;
  const touched = {
    uids: numbers.map(({ uid }) => uid),
    accessionNumbers: numbers.map(({ accessionNumber }) => accessionNumber),
  };
  for (const uid of await touchedStudies(transaction, touched)) {
    await settleStudy(context, transaction, uid, { cause: "the study's order names its patient" });
  }
}

/** Has every study with held images decided again, as after a change of the rules. */
export async function checkHeldStudies({ database }: ServiceContext): Promise<void> {
  await database.query(sql`
    INSERT INTO study_checks
    SELECT DISTINCT c.study_uid FROM quarantine i JOIN claims c ON c.key = i.claim_key WHERE ${awaitsFacts}
    ON CONFLICT DO NOTHING`);
}

/** Decides one study that is due, after asking the worklist for its order. Returns whether to go on. */
export async function checkNextStudy(
  context: ServiceContext,
  worklist: WorklistClient,
): Promise<boolean> {
  const { database } = context;
  const [due] = await database.query<{ uid: string; lease: string }>(sql`
    UPDATE study_checks SET due_at = now() + interval '3 seconds'
    WHERE uid = (SELECT uid FROM study_checks WHERE due_at <= now() ORDER BY due_at LIMIT 1 FOR UPDATE SKIP LOCKED)
    RETURNING uid, due_at::text AS lease`);
  if (!due) return false;
  const { uid } = due;
  await database.transaction(async (transaction) => {
    await lockFacts(transaction, 'read');
    await settleStudy(context, transaction, uid);
  });
  const claims = await database.query<{ accessionNumber: string; patient: Said['patient'] }>(sql`
    SELECT DISTINCT ON (accession_number) accession_number AS "accessionNumber", said -> 'patient' AS patient
    FROM claims WHERE study_uid = ${uid} AND NOT EXISTS (SELECT FROM orders WHERE study_uid = ${uid})`);
  for (const claim of claims) {
    const order = await worklist.askUnlessDown({ ...claim, studyInstanceUid: uid });
    if (order === 'unreachable') return true;
    if (order === 'unscheduled') continue;
    await database.transaction(async (transaction) => {
      await lockFacts(transaction, 'read');
      await noteMatchedOrder(transaction, order);
      await settleStudy(context, transaction, uid, {
        cause: "the study's order names its patient",
      });
    });
  }
  await database.query(
    sql`DELETE FROM study_checks WHERE uid = ${uid} AND due_at = ${due.lease}::timestamptz`,
  );
  return true;
}
