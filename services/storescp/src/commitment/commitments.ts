import { type Association, type IncomingRequest, type Reply, Status } from '@gantry/dimse';
import {
  activeTraceContext,
  describeError,
  pause,
  type ServiceContext,
  sql,
} from '@gantry/runtime';
import { deviceOf } from '@gantry/site';
import { agentOf, type Sender } from '../ingest/policy.ts';
import { deliver } from './delivery.ts';
import { type CommitmentRequest, readCommitmentRequest } from './request.ts';
import { duplicateVerdict, judge, reportOf, type Verdict } from './verdict.ts';

interface Job extends CommitmentRequest, Omit<Sender, 'address'> {
  key: number;
  duplicate: boolean;
  traceparent: string;
}

const LEASE = sql`now() + interval '12 seconds'`;
const RENEWAL_MS = 4_000;
/** A device that means to release after asking has done so by then. */
const RELEASE_GRACE_MS = 250;
const MAX_RETRIES_AT_ONCE = 8;

const jobColumns = sql`
  key, transaction_uid AS "transactionUid", calling_ae_title AS "callingAeTitle",
  called_ae_title AS "calledAeTitle", instances, duplicate, traceparent`;

/** Storage Commitment as SCP. A request is durable before it is answered, and any replica reports. */
export class Commitments {
  readonly #context: ServiceContext;
  readonly #running = new Set<Promise<void>>();
  readonly #stopping = new AbortController();

  constructor(context: ServiceContext) {
    this.#context = context;
    context.loop('storage commitment', { intervalMs: 1_000 }, () => this.#retryNext());
    context.onStop(async () => {
      this.#stopping.abort();
      await Promise.all(this.#running);
    });
    const description = 'Storage commitment reports that are still to be delivered.';
    context.meter.createGauge('gantry_commitments_pending', { description }, async (observe) => {
      const [row] = await context.database.query<{ count: number }>(sql`
        SELECT count(*) FROM commitments WHERE attempt_at IS NOT NULL`);
      observe(row?.count ?? 0);
    });
  }

  async request(request: IncomingRequest, sender: Sender): Promise<Reply> {
    const { site, devices } = this.#context;
    const asked = await readCommitmentRequest(request);
    const { address, storage } = deviceOf(site.current, sender.callingAeTitle);
    if (!address && storage.commitmentReport !== 'SameAssociationOnly') {
      const message = 'No return address: set address in the ModalityAE of this device';
      devices.refuse(sender, sender.callingAeTitle, { reason: 'no-return-address', message });
      return { status: Status.ProcessingFailure, errorComment: message };
    }
    const job = await this.#insert(asked, sender);
    const association =
      storage.commitmentReport === 'NewAssociation' ? undefined : request.association;
    const ready = request.answered.then(() => association && pause(RELEASE_GRACE_MS));
    this.#start(job, association, ready);
    return { status: Status.Success };
  }

  async #insert({ transactionUid, instances }: CommitmentRequest, sender: Sender): Promise<Job> {
    const uids = instances.slice(0, 1).map((instance) => instance.sopInstanceUid);
    // A repeat of a request is answered like the first; other instances under its UID are not.
    const [job] = await this.#context.database.query<Job>(sql`
      INSERT INTO commitments (
        transaction_uid, calling_ae_title, called_ae_title, instances, duplicate, traceparent,
        attempt_at)
      VALUES (
        ${transactionUid}, ${sender.callingAeTitle}, ${sender.calledAeTitle}, ${sql.json(instances)},
        EXISTS (
          SELECT FROM commitments
          WHERE transaction_uid = ${transactionUid} AND calling_ae_title = ${sender.callingAeTitle}
            AND NOT duplicate AND instances <> ${sql.json(instances)}),
        coalesce(
          (SELECT se.traceparent FROM instances i JOIN series se ON se.key = i.series_key
           WHERE i.uid = ANY(${uids})),
          ${activeTraceContext().traceparent}),
        ${LEASE})
      RETURNING ${jobColumns}`);
    if (!job) throw new Error('a commitment request was not inserted');
    return job;
  }

  async #retryNext(): Promise<boolean> {
    if (this.#running.size >= MAX_RETRIES_AT_ONCE) return false;
    const [job] = await this.#context.database.query<Job>(sql`
      UPDATE commitments SET attempt_at = ${LEASE}
      WHERE key = (
        SELECT key FROM commitments WHERE attempt_at <= now()
        ORDER BY attempt_at LIMIT 1 FOR UPDATE SKIP LOCKED)
      RETURNING ${jobColumns}`);
    if (job) this.#start(job);
    return Boolean(job);
  }

  #start(job: Job, association?: Association, ready?: Promise<unknown>): void {
    const { database, tracer, log } = this.#context;
    const renew = sql`
      UPDATE commitments SET attempt_at = ${LEASE} WHERE key = ${job.key} AND attempt_at IS NOT NULL`;
    const renewal = setInterval(() => database.query(renew).catch(() => {}), RENEWAL_MS);
    const options = {
      parent: { traceparent: job.traceparent, tracestate: '' },
      links: [activeTraceContext()],
      attributes: { 'dicom.instances': job.instances.length },
    };
    const running = tracer
      .span('commit instances', options, () => this.#attempt(job, association, ready))
      .finally(() => clearInterval(renewal))
      .catch((error) => this.#postpone(job, error))
      .catch((err) => log.warn({ err }, 'a commitment report waits until its lease ends'))
      .finally(() => this.#running.delete(running));
    this.#running.add(running);
  }

  async #attempt(job: Job, association?: Association, ready?: Promise<unknown>): Promise<void> {
    const context = this.#context;
    const { signal } = this.#stopping;
    const verdict = job.duplicate ? duplicateVerdict(job) : await judge(context, job, signal);
    await ready;
    const report = reportOf(job.transactionUid, job.calledAeTitle, verdict);
    await deliver(context, report, { ...job, association }, signal);
    await recordReport(context, job, verdict);
  }

  async #postpone({ key, callingAeTitle }: Job, error: unknown): Promise<void> {
    const { database, site, log } = this.#context;
    const hours = site.current.spec.storage.commitmentRetryHours;
    const [row] = await database.query<{ again: boolean }>(sql`
      UPDATE commitments SET
        attempts = attempts + 1, error = ${describeError(error)},
        attempt_at = CASE WHEN requested_at > now() - make_interval(hours => ${hours})
          THEN now() + make_interval(secs => least(600, 2 ^ least(attempts, 10))) END
      WHERE key = ${key} AND reported_at IS NULL RETURNING attempt_at IS NOT NULL AS again`);
    const fate = row?.again ? 'will be tried again' : 'is given up';
    log.warn({ err: error, callingAeTitle }, `a commitment report failed, and ${fate}`);
  }
}

function recordReport({ database }: ServiceContext, job: Job, { committed, failed }: Verdict) {
  return database.transaction(async (transaction) => {
    await transaction.query(sql`
      UPDATE commitments SET attempt_at = NULL, reported_at = now(), error = '' WHERE key = ${job.key}`);
    await transaction.query(sql`
      UPDATE instances SET committed_at = now() WHERE key = ANY(${committed.map(({ key }) => key)})`);
    const studies = new Set(committed.map((instance) => instance.studyInstanceUid));
    const details = { committed: String(committed.length), failed: String(failed.length) };
    transaction.audit({
      kind: 'instances-committed',
      action: 'R',
      outcome: failed.length > 0 ? 'failed' : 'success',
      agent: agentOf({ ...job, address: '' }),
      patientIds: committed.map((instance) => instance.patientId),
      entities: [
        { type: 'message', id: job.transactionUid, details },
        ...[...studies].map((id) => ({ type: 'study', id }) as const),
      ],
    });
  });
}
