// Decides a study again from the facts, and makes the index agree with the result.

import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import {
  type Doubt,
  fileStudy,
  type Identity,
  identityOf,
  isSamePerson,
  type NamedPatient,
  type PatientRecord,
  patientResourceId,
  sameIdentity,
} from '@gantry/identity';
import type { ServiceContext, Transaction } from '@gantry/runtime';
import { recordDecision } from '../files/decisions.ts';
import type { StoredClaim } from '../filing/claim.ts';
import { claimOf } from '../filing/claim.ts';
import type { Order } from '../filing/facts.ts';
import { checkRelated } from '../index/affected-studies.ts';
import type { FiledAs } from '../index/claims.ts';
import { claimsOfStudy, clearDoubt, doubtClaim } from '../index/claims.ts';
import { redescribeStudy } from '../index/descriptions.ts';
import { ordersOf } from '../index/orders.ts';
import type { Chart } from '../index/patients.ts';
import { saveChart } from '../index/patients.ts';
import { restateReason, retryClaim } from '../index/quarantine.ts';
import { assignStudy, lockStudy, markFactsKept, type StudyRow } from '../index/studies.ts';
import { loadCharts } from './charts.ts';
import { correctClaim } from './claim.ts';
import { lockStudyWithClaims } from './earlier-claims.ts';
import { withdraw } from './withdraw.ts';

export type Outcome = Doubt | FiledAs;

export interface Settled {
  /** Absent if it has no visible image. */
  study: StudyRow | undefined;
  chart?: Chart;
  cameWith?: Identity | undefined;
  order?: Order | undefined;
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
    return { charts, patients, orders, ...fileStudy(uid, claims, orders, charts) };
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

/** Gives a study its patient and its order, and has it announced if either has changed. Returns its trace. */
async function assign(
  transaction: Transaction,
  study: StudyRow,
  { chart, cameWith, order }: Settled,
) {
  const { orderId = '', encounterId = '' } = order ?? {};
  const now = {
    patientKey: chart?.key ?? study.patientKey,
    cameWith: cameWith ?? null,
    orderId,
    encounterId,
  };
  const { traceparent, tracestate } =
    order?.traceparent && orderId !== study.orderId ? order : study;
  if (isDeepStrictEqual({ ...study, ...now }, study)) return { traceparent, tracestate };
  await assignStudy(transaction, study, { ...now, traceparent, tracestate });
  return { traceparent, tracestate };
}

/** A reindex could not tell from a study's files alone whose it is. */
async function keepFacts(
  { blobs }: ServiceContext,
  transaction: Transaction,
  uid: string,
  facts: { records: PatientRecord[]; orders: Order[] },
) {
  if (facts.records.length + facts.orders.length === 0) return;
  const essence = JSON.stringify(facts, (name, value) => (name === 'version' ? undefined : value));
  const digest = createHash('sha256').update(essence).digest().subarray(0, 16);
  if (await markFactsKept(transaction, uid, digest)) await recordDecision(blobs, facts);
}

export interface SettleOptions {
  /** The key of the claim whose image is being filed. */
  arriving?: number;
  /** For the audit trail. */
  cause?: string;
  /** The facts are being read back from the blob store, and may not be the latest yet. */
  replaying?: boolean;
}

/**
 * The caller holds the lock on the facts. Images that are no longer right are withdrawn at once;
 * those that have become right are marked, as filing them takes their files.
 */
export async function settleStudy(
  context: ServiceContext,
  transaction: Transaction,
  uid: string,
  { arriving, cause = 'the facts about the patient changed', replaying }: SettleOptions = {},
): Promise<Settled> {
  const before = await lockStudyWithClaims(context, transaction, uid);
  const claims = await claimsOfStudy(transaction, uid, arriving);
  const { charts, patients, person, orders, verdicts, doubts, ...filing } = await decide(
    context,
    transaction,
    uid,
    claims,
    before,
  );
  const records = patients.people.flatMap((one) => one.records);
  if (!replaying && claims.length > 0)
    await keepFacts(context, transaction, uid, { records, orders });
  const outcomes = new Map<number, Outcome>();
  let withdrew = false;
  for (const [index, claim] of claims.entries()) {
    const verdict = verdicts[index];
    if (typeof verdict === 'string' && person) {
      const ofAnother = verdict === 'moved' || Boolean(claim.ruling?.reassigned);
      outcomes.set(claim.key, {
        filed: verdict,
        wanted: charts.wanted(person, claim.said.patient, ofAnother),
      });
      if (claim.held && claim.key !== arriving) await retryClaim(transaction, claim.key);
    } else if (typeof verdict === 'object') {
      outcomes.set(claim.key, verdict);
      if (claim.held) await restateReason(transaction, claim.key, verdict);
      if (!claim.filed) continue;
      await withdraw(context, transaction, { studyUid: uid, claimKey: claim.key }, verdict);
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
  };
  const isMoved = study && chart && chart.key !== study.patientKey;
  if (withdrew || isMoved || (chart?.isNew && !person?.records.length))
    await checkRelated(transaction, uid, withdrew);
  if (!study || !chart) return settled;

  const trace = await assign(transaction, study, settled);
  let corrected = 0;
  for (const claim of claims) {
    const outcome = outcomes.get(claim.key);
    if (!claim.filed || !outcome || !('filed' in outcome)) continue;
    corrected += await correctClaim(context, transaction, study.key, claim, outcome);
    const doubt = doubts.get(claim.key);
    if (doubt) await doubtClaim(transaction, claim.key, doubt);
    else if (claim.unchecked) await clearDoubt(transaction, claim.key);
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

/** Images have left the study, and with them perhaps what it, or its patient, was known by. */
export async function settleWhatIsLeft(
  context: ServiceContext,
  transaction: Transaction,
  uid: string,
): Promise<void> {
  const { study } = await settleStudy(context, transaction, uid);
  if (study) await redescribeStudy(transaction, study.key);
  await checkRelated(transaction, uid, true);
}
