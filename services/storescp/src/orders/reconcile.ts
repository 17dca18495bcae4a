import { type MatchedOrder, type OrderChanged, StepStatus } from '@gantry/proto';
import {
  patientResourceId,
  type ServiceContext,
  sql,
  type TraceContext,
  type Transaction,
} from '@gantry/runtime';
import { parsePatientMatching } from '@gantry/site';
import { personOfOrder } from '../filing/owner.ts';
import { lockStudy, type StudyRow } from '../filing/study.ts';
import type { Claim } from '../ingest/image.ts';
import { misfit, type Person, UNIDENTIFIED, wantedFacts } from '../patients/choice.ts';
import { correctStudy } from '../patients/correct-study.ts';
import { personByKey } from '../patients/registry.ts';
import type { Hold } from '../quarantine/reasons.ts';
import { withdraw } from '../quarantine/withdraw.ts';
import type { OrderQuestion, WorklistClient } from './worklist-client.ts';

const CONFLICT: Hold = {
  reason: 'order-conflict',
  detail: 'The worklist entry is of another patient',
};

/** Whether the study's patient is the order's, only with less of an identity. */
function standsFor({ site }: ServiceContext, filed: Person, ordered: Person): boolean {
  const { issuerOfPatientId, storage } = site.current.spec;
  const claim: Claim = {
    ...filed,
    id: filed.issuer === UNIDENTIFIED ? '' : filed.id,
    issuerFrom: filed.issuer === issuerOfPatientId ? 'site' : 'device',
  };
  const matching = parsePatientMatching(storage.patients.matching);
  return !filed.fromFeed && !misfit(ordered, claim, matching);
}

async function link(transaction: Transaction, study: StudyRow, order: MatchedOrder) {
  if (study.orderId === order.orderId) return;
  const { traceparent, tracestate } = order.traceparent ? order : study;
  await transaction.query(sql`
    UPDATE studies SET
      order_id = ${order.orderId}, encounter_id = ${order.encounterId},
      traceparent = ${traceparent}, tracestate = ${tracestate}
    WHERE key = ${study.key}`);
  await transaction.query(sql`
    UPDATE series SET
      epoch = epoch + 1, announce_at = coalesce(announce_at, now()), traceparent = ${traceparent}
    WHERE study_key = ${study.key}`);
}

/** Makes up the check that could not be made when the study began. */
async function reconcile(
  context: ServiceContext,
  transaction: Transaction,
  uid: string,
  order: MatchedOrder,
  onConflict: 'withdraw' | 'ignore',
): Promise<void> {
  const study = await lockStudy(transaction, uid);
  const ordered = study && (await personOfOrder(transaction, order));
  if (!study || !ordered) return;
  const filed = await personByKey(transaction, study.patientKey);
  if (filed.key === ordered.key) return link(transaction, study, order);
  if (study.reviewed || onConflict === 'ignore') return;
  if (!standsFor(context, filed, ordered)) {
    return withdraw(context, transaction, sql`st.key = ${study.key}`, CONFLICT);
  }
  const count = await correctStudy(
    context,
    transaction,
    study.key,
    ordered.key,
    wantedFacts(ordered),
  );
  await link(transaction, study, order);
  transaction.audit({
    kind: 'instances-corrected',
    action: 'U',
    reason: "the study's order names its patient",
    patientIds: [ordered, filed].map(patientResourceId),
    entities: [{ type: 'study', id: uid, details: { instances: String(count) } }],
  });
}

/** Asks the worklist about one study that is due. Returns whether to go on. */
export async function checkNextOrder(context: ServiceContext, worklist: WorklistClient) {
  const { database } = context;
  const [due] = await database.query<OrderQuestion & { lease: string }>(sql`
    UPDATE studies st SET order_check_at = now() + interval '3 seconds'
    FROM patients p
    WHERE p.key = st.patient_key AND st.key = (
      SELECT key FROM studies WHERE order_check_at <= now()
      ORDER BY order_check_at LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED)
    RETURNING
      st.uid AS "studyInstanceUid", st.accession_number AS "accessionNumber",
      json_build_object('id', p.id, 'issuer', p.issuer) AS patient, st.order_check_at::text AS lease`);
  if (!due) return false;
  const order = await worklist.ask(due);
  if (order === 'unreachable') return false;
  const uid = due.studyInstanceUid;
  await database.transaction(async (transaction) => {
    if (order !== 'unscheduled') await reconcile(context, transaction, uid, order, 'withdraw');
    await transaction.query(sql`
      UPDATE studies SET order_check_at = NULL
      WHERE uid = ${uid} AND order_check_at = ${due.lease}::timestamptz`);
  });
  return true;
}

/** An order that comes after its images, as in an emergency, or that changes after them. */
export async function onOrderChanged(
  context: ServiceContext,
  event: OrderChanged,
  transaction: Transaction,
  trace: TraceContext,
): Promise<void> {
  const steps = event.steps.filter((step) => step.status !== StepStatus.CANCELED);
  const uids = steps.map((step) => step.studyInstanceUid);
  const accessions = steps.map((step) => step.accessionNumber).filter(Boolean);
  const studies = await transaction.query<{ uid: string; scheduled: boolean }>(sql`
    WITH retried AS (
      UPDATE quarantine SET retry = true
      WHERE study_uid = ANY(${uids}) AND reason = 'order-conflict' AND NOT dismissed)
    SELECT uid, order_id <> '' AS scheduled FROM studies
    WHERE uid = ANY(${uids}) OR (accession_number = ANY(${accessions}) AND order_id = '')`);
  for (const { uid, scheduled } of studies) {
    if (scheduled) {
      // This event may be an old one; the worklist knows the order as it stands.
      await transaction.query(sql`
        UPDATE studies SET order_check_at = now() + interval '5 seconds' WHERE uid = ${uid}`);
      continue;
    }
    const order = { ...event, ...trace, studyInstanceUid: uid, accessionNumber: '' };
    // Accession numbers get reused, so a new order's is no reason to doubt an older study.
    await reconcile(context, transaction, uid, order, uids.includes(uid) ? 'withdraw' : 'ignore');
  }
}
