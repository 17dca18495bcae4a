import type { Job, JobResult } from '@gantry/runtime';
import { type AuditEntry, JobFailure, type ServiceContext, SpanKind } from '@gantry/runtime';
import { deviceOf, forwardingDefaults } from '@gantry/site';
import { deidentifyingFor, replacing } from '../deliver/copies.ts';
import { countSent } from '../deliver/metrics.ts';
import type { Form } from '../deliver/sending.ts';
import {
  type Delivery,
  destinationOf,
  noSuchDestination,
  proposalsFor,
} from '../deliver/sending.ts';
import { sendToDestination } from '../deliver/to-destination.ts';
import { noteCopies, recallsOf } from '../index/copies.ts';
import type { FailedForward, Forward } from '../index/forwards.ts';
import { pendingForwards, recordForwards } from '../index/forwards.ts';
import { GATHER_SECONDS } from '../index/instances.ts';
import { ruleFor } from '../rules/forwarding.ts';

const BATCH = 200;

type ForwardingPolicy = typeof forwardingDefaults;
type RuledForward = Forward & { policy: ForwardingPolicy | undefined };

/** Without the project that it was queued for, a copy fails: it never goes out with its patient's name. */
async function formsOf(context: ServiceContext, destination: string, forwards: RuledForward[]) {
  const { database } = context;
  const forms = new Map<number, Form>();
  for (const name of new Set(forwards.map(({ project }) => project))) {
    const to = { destination, project: name };
    const own = forwards.filter(({ project }) => project === name);
    const recalls = await recallsOf(
      database,
      to,
      own.map(({ sopInstanceUid }) => sopInstanceUid),
    );
    const cleaning = name ? [await deidentifyingFor(context, name)] : [];
    for (const { forwardKey, sopInstanceUid, policy } of own) {
      const recall = recalls.get(sopInstanceUid);
      const alterations = [...(recall ? [replacing(database, to, recall)] : []), ...cleaning];
      // A replacement as it was received would repeat the mistake, and a signature would name the site.
      const isAsReceived = policy?.view === 'Received' && !recall?.moved;
      forms.set(forwardKey, {
        alterations,
        view: isAsReceived ? 'received' : name ? 'corrected' : 'signed',
      });
    }
  }
  return forms;
}

async function send(
  context: ServiceContext,
  aeTitle: string,
  given: RuledForward[],
  signal: AbortSignal,
) {
  const deliveries = new Map<number, Delivery>();
  const destination = destinationOf(context, aeTitle);
  if (!destination) {
    const reason = noSuchDestination(aeTitle);
    for (const forward of given)
      deliveries.set(forward.forwardKey, { result: 'failed', reason, hopeless: false });
    return { deliveries };
  }
  const callingAeTitle = context.site.current.spec.storage.aeTitle;
  const forms = await formsOf(context, aeTitle, given);
  const formOf = ({ forwardKey }: RuledForward) => {
    const form = forms.get(forwardKey);
    if (!form) throw new Error('a forward has no form');
    return form;
  };
  const wanted = await noteCopies(context.database, given);
  const forwards = given.filter(({ forwardKey }) => wanted.has(forwardKey));
  for (const contexts of proposalsFor(forwards)) {
    const objects = forwards.filter((forward) =>
      contexts.some((each) => each.abstractSyntax === forward.sopClassUid),
    );
    const transmission = { destination, callingAeTitle, contexts, objects, formOf, signal };
    for await (const [forward, delivery] of sendToDestination(context, transmission)) {
      // Neither is the destination's fault, so neither costs an attempt.
      if (delivery.result === 'failed' && (signal.aborted || delivery.outage))
        return { deliveries, outage: delivery.outage };
      deliveries.set(forward.forwardKey, delivery);
    }
  }
  return { deliveries };
}

function auditEntries(
  destination: string,
  forwards: RuledForward[],
  entry: Partial<AuditEntry>,
): AuditEntry[] {
  return [...new Set(forwards.map((forward) => forward.studyUid))].map((id) => {
    const ofStudy = forwards.filter((forward) => forward.studyUid === id);
    return {
      ...entry,
      kind: 'instances-forwarded',
      action: 'R',
      patientIds: ofStudy.map((forward) => forward.patientId),
      entities: [
        { type: 'study', id, details: { destination, instances: String(ofStudy.length) } },
      ],
    };
  });
}

function failureOf(
  { forwardKey: key, attempts, policy }: RuledForward,
  delivery?: Delivery,
): FailedForward | undefined {
  if (!policy) return { key, givenUp: true, error: 'no forwarding rule sends it there any more' };
  if (delivery?.result !== 'failed') return undefined;
  return {
    key,
    givenUp: delivery.hopeless || attempts + 1 >= policy.maxAttempts,
    error: delivery.reason,
  };
}

/** Records what became of each forward. Returns how many were sent, and the failures. */
async function record(
  context: ServiceContext,
  destination: string,
  forwards: RuledForward[],
  deliveries: Map<number, Delivery>,
) {
  const sent = forwards.filter(
    ({ forwardKey }) => (deliveries.get(forwardKey)?.result ?? 'failed') !== 'failed',
  );
  const failed = forwards.flatMap(
    (forward) => failureOf(forward, deliveries.get(forward.forwardKey)) ?? [],
  );
  const final = new Map(
    failed.filter(({ givenUp }) => givenUp).map(({ key, error }) => [key, error]),
  );
  const givenUp = forwards.filter(({ forwardKey }) => final.has(forwardKey));
  const [reason] = final.values();
  await context.database.transaction(async (transaction) => {
    await recordForwards(transaction, sent, failed);
    for (const entry of auditEntries(destination, sent, {})) transaction.audit(entry);
    for (const entry of auditEntries(destination, givenUp, { outcome: 'failed', reason }))
      transaction.audit(entry);
  });
  const { name } = deviceOf(context.site.current, destination);
  countSent(context, 'forward', name, 'sent', sent.length);
  countSent(context, 'forward', name, 'failed', failed.length);
  if (failed[0]) {
    const fields = { destination, failed: failed.length, givenUp: givenUp.length };
    context.log.warn(fields, `forwarding failed: ${failed[0].error}`);
  }
  return { sent: sent.length, failed };
}

const secondsLeft = ({ policy, byHand, waitedSeconds }: RuledForward) =>
  policy && !byHand ? Math.max(0, policy.delaySeconds - waitedSeconds) : 0;

/** Sends the next of a series' images to one destination. */
export async function forwardSeries(
  context: ServiceContext,
  { subject, destination, signal, progress, report }: Job,
): Promise<JobResult> {
  const pending = await pendingForwards(context.database, subject, destination, BATCH);
  const forwards = pending.map((forward): RuledForward => {
    const rule = ruleFor(context.site.current, destination, forward);
    const project = forward.project || (rule?.deidentify ?? '');
    return {
      ...forward,
      project,
      policy: rule ?? (forward.byHand ? forwardingDefaults : undefined),
    };
  });
  const due = forwards.filter((forward) => secondsLeft(forward) === 0);
  if (!due[0])
    return (
      forwards[0] && { againInSeconds: Math.min(...forwards.map(secondsLeft)) + GATHER_SECONDS }
    );

  const parent = { traceparent: due[0].traceparent, tracestate: '' };
  const attributes = { 'dicom.called_ae_title': destination, 'dicom.instances': due.length };
  const { sent, failed } = await context.tracer.span(
    'forward',
    { kind: SpanKind.CLIENT, parent, attributes },
    async () => {
      const { deliveries, outage } = await send(
        context,
        destination,
        due.filter(({ policy }) => policy),
        signal,
      );
      const recorded = await record(context, destination, due, deliveries);
      if (outage) throw outage;
      return recorded;
    },
  );
  if (sent > 0) report({ done: progress.done + sent });
  const setback = failed.find(({ givenUp }) => !givenUp);
  if (pending.length === BATCH && (sent > 0 || !setback)) return { againInSeconds: 0 };
  if (!setback) return { againInSeconds: GATHER_SECONDS };
  const limits = due.map(({ policy }) => policy?.maxRetrySeconds ?? Infinity);
  throw new JobFailure(setback.error, { maxSeconds: Math.min(...limits) });
}
