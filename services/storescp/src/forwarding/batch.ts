import { type AuditEntry, type ServiceContext, SpanKind } from '@gantry/runtime';
import { deviceOf, forwardingDefaults } from '@gantry/site';
import { carry } from '../retrieve/courier.ts';
import { countSent } from '../retrieve/metrics.ts';
import { type Delivery, destinationOf, proposalsFor } from '../retrieve/sending.ts';
import {
  type Forward,
  LEASE_SECONDS,
  type Postponement,
  postpone,
  remove,
  renewLease,
} from './queue.ts';
import { ruleFor } from './targets.ts';

type Policy = typeof forwardingDefaults;
type Job = Forward & { policy: Policy | undefined };

/** What becomes of a forward that was not delivered. One that was not tried loses no attempt. */
function postponementOf(
  { forwardKey: key, attempts, waitedSeconds, byHand, policy }: Job,
  delivery?: Delivery,
): Postponement {
  if (!policy) return { key, seconds: null, error: 'no forwarding rule sends it there any more' };
  if (delivery?.result !== 'failed') {
    return { key, seconds: byHand ? 0 : Math.max(0, policy.delaySeconds - waitedSeconds) };
  }
  const isLast = delivery.hopeless || attempts + 1 >= policy.maxAttempts;
  const seconds = Math.min(2 ** attempts, policy.maxRetrySeconds);
  return { key, seconds: isLast ? null : seconds, error: delivery.reason };
}

async function send(context: ServiceContext, aeTitle: string, jobs: Job[], signal: AbortSignal) {
  const deliveries = new Map<number, Delivery>();
  const destination = destinationOf(context, aeTitle);
  if (!destination) {
    const reason = `no ModalityAE has the AE title ${aeTitle} and an address`;
    for (const job of jobs)
      deliveries.set(job.forwardKey, { result: 'failed', reason, hopeless: false });
    return deliveries;
  }
  const callingAeTitle = context.site.current.spec.storage.aeTitle;
  const viewOf = ({ policy }: Job) => (policy?.view === 'Received' ? 'received' : 'signed');
  for (const contexts of proposalsFor(jobs)) {
    const objects = jobs.filter((job) =>
      contexts.some((each) => each.abstractSyntax === job.sopClassUid),
    );
    const errand = { destination, callingAeTitle, contexts, objects, viewOf, signal };
    for await (const [job, delivery] of carry(context, errand)) {
      if (signal.aborted && delivery.result === 'failed') return deliveries;
      deliveries.set(job.forwardKey, delivery);
    }
  }
  return deliveries;
}

function auditEntries(destination: string, jobs: Job[], entry: Partial<AuditEntry>): AuditEntry[] {
  return [...new Set(jobs.map((job) => job.studyUid))].map((id) => {
    const ofStudy = jobs.filter((job) => job.studyUid === id);
    return {
      ...entry,
      kind: 'instances-forwarded',
      action: 'R',
      patientIds: ofStudy.map((job) => job.patientId),
      entities: [
        { type: 'study', id, details: { destination, instances: String(ofStudy.length) } },
      ],
    };
  });
}

async function settle(
  context: ServiceContext,
  destination: string,
  jobs: Job[],
  deliveries: Map<number, Delivery>,
) {
  const sent = jobs.filter(
    (job) => (deliveries.get(job.forwardKey)?.result ?? 'failed') !== 'failed',
  );
  const left = jobs.filter((job) => !sent.includes(job));
  const later = left.map((job) => postponementOf(job, deliveries.get(job.forwardKey)));
  const givenUp = left.filter((_, index) => later[index]?.seconds === null);
  const failures = later.filter(({ error }) => error !== undefined);
  const reason = failures.find(({ seconds }) => seconds === null)?.error;
  await context.database.transaction(async (transaction) => {
    await remove(transaction, sent);
    await postpone(transaction, later);
    for (const entry of auditEntries(destination, sent, {})) transaction.audit(entry);
    for (const entry of auditEntries(destination, givenUp, { outcome: 'failed', reason }))
      transaction.audit(entry);
  });
  const { name } = deviceOf(context.site.current, destination);
  countSent(context, 'forward', name, 'sent', sent.length);
  countSent(context, 'forward', name, 'failed', failures.length);
  if (failures[0]) {
    const fields = { destination, failed: failures.length, givenUp: givenUp.length };
    context.log.warn(fields, `forwarding failed: ${failures[0].error}`);
  }
  return failures.length === 0 || sent.length > 0;
}

/** Sends claimed forwards, and records what became of each. False if every attempt failed. */
export async function forwardBatch(
  context: ServiceContext,
  destination: string,
  forwards: Forward[],
  signal: AbortSignal,
) {
  const jobs = forwards.map((forward): Job => {
    const rule = ruleFor(context.site.current, destination, forward);
    return { ...forward, policy: rule ?? (forward.byHand ? forwardingDefaults : undefined) };
  });
  const due = jobs.filter(
    ({ policy, byHand, waitedSeconds }) =>
      policy && (byHand || waitedSeconds >= policy.delaySeconds),
  );
  if (due.length === 0) return settle(context, destination, jobs, new Map());

  // The work belongs to the trace of the first series; those of the others are linked.
  const [parent, ...links] = [...new Set(due.map((job) => job.traceparent))].map((traceparent) => ({
    traceparent,
    tracestate: '',
  }));
  const attributes = { 'dicom.called_ae_title': destination, 'dicom.instances': due.length };
  return context.tracer.span(
    'forward',
    { kind: SpanKind.CLIENT, parent, links, attributes },
    async () => {
      let renewal = Promise.resolve();
      const timer = setInterval(
        () => {
          // A lease that runs out costs no more than a second copy.
          renewal = renewLease(context.database, jobs).catch(() => {});
        },
        (LEASE_SECONDS * 1000) / 3,
      );
      const deliveries = await send(context, destination, due, signal).finally(() =>
        clearInterval(timer),
      );
      await renewal;
      return settle(context, destination, jobs, deliveries);
    },
  );
}
