// Decides a study again from the facts, and makes the index agree with the result.
import { isDeepStrictEqual } from 'node:util';
import {
  type Doubt,
  type Filed,
  fileStudy,
  type Identity,
  identityOf,
  isSamePerson,
  type NamedPatient,
  type PatientRecord,
  patientResourceId,
  sameIdentity,
  type WantedPatient,
} from '@gantry/identity';
import { type ServiceContext, sql, type Transaction } from '@gantry/runtime';
import { correctClaim } from '../corrections/correct-claim.ts';
import { type Order, ordersOf } from '../orders/orders.ts';
import { withdraw } from '../quarantine/withdraw.ts';
import { type Chart, loadCharts, saveChart } from './charts.ts';
import { awaitsFacts, claimOf, claimsOfStudy, noteDoubt, type StoredClaim } from './claims.ts';
import { lockStudyWithClaims } from './earlier-claims.ts';
import { lockStudy, redescribeStudy, type StudyRow } from './study.ts';

export type Outcome = Doubt | { filed: Filed; wanted: WantedPatient };

export interface Settled {
  /** Absent if it has no visible image. */
  study: StudyRow | undefined;
  chart?: Chart;
  cameWith?: Identity | undefined;
  order?: Order | undefined;
  /** What the feed and FHIR clients have said of the patient. */
  records: PatientRecord[];
  outcomes: Map<number, Outcome>;
}

const MOVED: Doubt = {
  reason: 'patient-conflict',
  detail: 'The images name another patient than the one they are filed under',
};

async function decide(
  context: ServiceContext,
  transaction: Transaction,
  uid: string,
  stored: readonly StoredClaim[],
  study: StudyRow | undefined,
) {
  const orders = await ordersOf(
    transaction,
    uid,
    stored.map(({ accessionNumber }) => accessionNumber),
  );
  const named = [
    ...stored.flatMap(({ said, ruling }) => [said.patient, said.standIn, ruling?.patient]),
    ...orders.flatMap(({ patient, movedFrom }) => [patient, movedFrom]),
    study?.patient,
  ].flatMap((one) => one ?? []);
  const run = async (kept: ReadonlyMap<number, Doubt>, patient?: NamedPatient) => {
    const { charts, patients } = await loadCharts(transaction, context.site.current, named);
    const claims = stored.map((claim) => ({
      ...claimOf(claim),
      ...(kept.has(claim.key) && { ruling: patient }),
    }));
    return { charts, patients, ...fileStudy(uid, claims, orders, charts) };
  };
  const doubts = new Map<number, Doubt>();
  const first = await run(doubts);
  if (!study || !stored.some(({ unchecked }) => unchecked)) return { ...first, doubts };
  // What earlier rules filed stays in its chart until a person has looked, unless the ID has changed hands.
  const holder = first.patients.find(study.patient);
  const isReplaced = holder !== undefined && first.patients.rivalsOf(holder).length > 0;
  const stays = first.person && isSamePerson(first.person, first.charts.of(study.patient));
  for (const [index, claim] of stored.entries()) {
    const verdict = first.verdicts[index];
    const doubt = typeof verdict === 'object' ? verdict : stays ? undefined : MOVED;
    const isNews = isReplaced || claim.wrongEntry || verdict === 'moved';
    if (claim.unchecked && doubt && !isNews) doubts.set(claim.key, doubt);
  }
  return { ...(doubts.size > 0 ? await run(doubts, study.patient) : first), doubts };
}

/** Has the studies checked whose images may follow or contradict those of this one. */
export async function checkRelated(transaction: Transaction, uid: string): Promise<void> {
  await transaction.query(sql`
    INSERT INTO study_checks
    SELECT DISTINCT c.study_uid FROM claims c
    WHERE c.lookup_key IN (SELECT lookup_key FROM claims WHERE study_uid = ${uid}) AND c.study_uid <> ${uid}
      AND CASE WHEN c.filed IS NULL
        THEN EXISTS (SELECT FROM quarantine i WHERE i.claim_key = c.key AND ${awaitsFacts})
        ELSE c.said -> 'patient' ->> 'issuerFrom' = 'site' AND c.lookup_key <> '\\' END
    ON CONFLICT (uid) DO UPDATE SET due_at = now()`);
}

/** Gives a study its patient and its order, and has it announced if either has changed. Returns its trace. */
async function assign(
  transaction: Transaction,
  study: StudyRow,
  { chart, cameWith, order }: Settled,
) {
  const { orderId = '', encounterId = '' } = order ?? {};
  const now = { patientKey: chart?.key, cameWith: cameWith ?? null, orderId, encounterId };
  const { traceparent, tracestate } =
    order?.traceparent && orderId !== study.orderId ? order : study;
  if (isDeepStrictEqual({ ...study, ...now }, study)) return { traceparent, tracestate };
  await transaction.query(sql`
    WITH assigned AS (
      UPDATE studies SET
        patient_key = ${now.patientKey}, came_with = ${cameWith ? JSON.stringify(cameWith) : null}::jsonb,
        order_id = ${orderId}, encounter_id = ${encounterId},
        traceparent = ${traceparent}, tracestate = ${tracestate}
      WHERE key = ${study.key})
    UPDATE series SET
      epoch = epoch + 1, announce_at = coalesce(announce_at, now()),
      traceparent = CASE WHEN ${traceparent !== study.traceparent} THEN ${traceparent} ELSE traceparent END
    WHERE study_key = ${study.key}`);
  return { traceparent, tracestate };
}

/**
 * The caller holds the lock on the facts. Images that are no longer right are withdrawn at once;
 * those that have become right are marked, as filing them takes their files.
 */
export async function settleStudy(
  context: ServiceContext,
  transaction: Transaction,
  uid: string,
  {
    arriving,
    cause = 'the facts about the patient changed',
  }: { arriving?: number; cause?: string } = {},
): Promise<Settled> {
  const before = await lockStudyWithClaims(context, transaction, uid);
  const claims = await claimsOfStudy(transaction, uid, arriving);
  const { charts, patients, person, verdicts, doubts, ...filing } = await decide(
    context,
    transaction,
    uid,
    claims,
    before,
  );
  const outcomes = new Map<number, Outcome>();
  let withdrew = false;
  for (const [index, claim] of claims.entries()) {
    const verdict = verdicts[index];
    const held = sql`i.claim_key = ${claim.key} AND ${awaitsFacts}`;
    if (typeof verdict === 'string' && person) {
      const ofAnother = verdict === 'moved' || Boolean(claim.ruling?.reassigned);
      outcomes.set(claim.key, {
        filed: verdict,
        wanted: charts.wanted(person, claim.said.patient, ofAnother),
      });
      if (claim.held && claim.key !== arriving)
        await transaction.query(sql`UPDATE quarantine i SET retry = true WHERE ${held}`);
    } else if (typeof verdict === 'object') {
      outcomes.set(claim.key, verdict);
      if (claim.held) {
        await transaction.query(sql`
          UPDATE quarantine i SET reason = ${verdict.reason}, detail = ${verdict.detail}
          WHERE ${held} AND i.detail <> ${verdict.detail}`);
      }
      if (!claim.filed) continue;
      await withdraw(
        context,
        transaction,
        sql`st.uid = ${uid} AND i.claim_key = ${claim.key}`,
        verdict,
      );
      withdrew = true;
    }
  }
  const study = withdrew ? await lockStudy(transaction, uid) : before;
  const chart = person && (await saveChart(transaction, patients, person, charts.shown(person)));
  const settled = {
    study,
    chart,
    outcomes,
    order: filing.order,
    cameWith: filing.cameWith,
    records: person?.records ?? [],
  };
  const isMoved = study && chart && chart.key !== study.patientKey;
  if (withdrew || isMoved || (chart?.isNew && settled.records.length === 0))
    await checkRelated(transaction, uid);
  if (!study || !chart) return settled;

  const trace = await assign(transaction, study, settled);
  let corrected = 0;
  for (const claim of claims) {
    const outcome = outcomes.get(claim.key);
    if (!claim.filed || !outcome || !('filed' in outcome)) continue;
    corrected += await correctClaim(context, transaction, study.key, claim, outcome);
    const doubt = doubts.get(claim.key);
    if (doubt) await noteDoubt(transaction, sql`c.key = ${claim.key}`, doubt);
    else if (claim.unchecked) {
      await transaction.query(
        sql`UPDATE claims SET unchecked = false, doubt = NULL, case_id = NULL WHERE key = ${claim.key}`,
      );
    }
  }
  if (withdrew || isMoved) await redescribeStudy(transaction, study.key);
  if (corrected > 0 || isMoved) {
    const former = sameIdentity(study.patient, chart) ? [] : [identityOf(study.patient)];
    transaction.audit({
      kind: 'instances-corrected',
      action: 'U',
      reason: cause,
      patientIds: [chart, ...former].map(patientResourceId),
      entities: [{ type: 'study', id: uid, details: { instances: String(corrected) } }],
    });
  }
  return { ...settled, study: { ...study, ...trace } };
}
