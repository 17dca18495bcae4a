import { once } from 'node:events';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { Database } from '../database/database.ts';
import { DatabaseUnavailableError } from '../database/errors.ts';
import { sql } from '../database/sql.ts';
import { Metrics } from '../telemetry/metrics.ts';
import { openTestSchema } from '../testing/index.ts';
import { JobFailure } from './job.ts';
import { cancelJob, claimJobs, listJobs, retryJob } from './table.ts';
import { JobWorker } from './worker.ts';

const soon = { timeout: 20_000 };
const log = { warn() {}, info() {}, debug() {} };
let schema: Awaited<ReturnType<typeof openTestSchema>>;
let database: Database;
const stops = [];

beforeAll(async () => {
  schema = await openTestSchema('test', []);
  database = schema.database;
});
afterEach(async () => {
  await Promise.all(stops.splice(0).map((stop) => stop()));
  await database.query(sql`DELETE FROM jobs`);
});
afterAll(() => schema.close());

function replica(name, handler, own = database) {
  const metrics = new Metrics();
  const worker = new JobWorker({
    database: own,
    replica: name,
    log,
    meter: metrics.meterFor('test'),
  });
  worker.handle('work', handler);
  worker.start();
  stops.push(() => worker.stop().then(() => own === database || own.close()));
  return { worker, metrics };
}
const jobs = () => listJobs(database, { kind: '', state: '', subject: '', after: 0, limit: 100 });
const queue = (subject, more = {}) => database.queue({ kind: 'work', subject, ...more });

function gate() {
  const opened = new AbortController();
  return { open: () => opened.abort(), passed: once(opened.signal, 'abort') };
}

it('queues a job only if its transaction commits, and once however often it is asked for', async () => {
  const failing = database.transaction(async (transaction) => {
    transaction.queue({ kind: 'work', subject: 'lost' });
    throw new Error('rolled back');
  });
  await expect(failing).rejects.toThrow('rolled back');
  await Promise.all([queue('kept'), queue('kept'), queue('kept')]);
  expect(await jobs()).toMatchObject([{ subject: 'kept', state: 'waiting' }]);
});

it('gives each job to one of several replicas', async () => {
  const subjects = Array.from({ length: 60 }, (_, index) => `s${index}`).sort();
  const ran = [];
  const run = async ({ subject }) => void ran.push(subject);
  await database.queue(...subjects.map((subject) => ({ kind: 'work', subject })));
  for (const name of 'abc')
    replica(
      name,
      { concurrency: 3, run },
      new Database({ url: schema.url, connections: 3 }, 'test'),
    );
  await expect.poll(jobs, soon).toEqual([]);
  expect(ran.sort()).toEqual(subjects);
});

it('runs a job again that was asked for while it ran', async () => {
  const first = gate();
  let runs = 0;
  replica('a', { run: async () => void (++runs === 1 && (await first.passed)) });
  await queue('s');
  await expect.poll(() => runs, soon).toBe(1);
  await queue('s');
  first.open();
  await expect.poll(jobs, soon).toEqual([]);
  expect(runs).toBe(2);
});

it('moves a waiting job later only when told to', async () => {
  await queue('s', { delaySeconds: 100 });
  const [{ dueAt }] = await jobs();
  await queue('s', { delaySeconds: 1000 });
  expect(await jobs()).toMatchObject([{ dueAt }]);
  await queue('s', { delaySeconds: 1000, reschedule: true });
  expect((await jobs())[0].dueAt - dueAt).toBeGreaterThan(899_000);
});

it('backs off after a failure, gives up when told to, and runs again on a retry', async () => {
  const outcomes = [new Error('first'), new JobFailure('second', 'never')];
  const { metrics } = replica('a', {
    async run() {
      if (outcomes.length > 0) throw outcomes.shift();
    },
  });
  await queue('s');
  await expect.poll(jobs, soon).toMatchObject([{ state: 'failed', attempts: 2, error: 'second' }]);
  expect(await metrics.scrape()).toMatch(/^gantry_jobs\{kind="work",state="failed".* 1$/m);
  await retryJob(database, (await jobs())[0].id);
  await expect.poll(jobs, soon).toEqual([]);
  expect(await metrics.scrape()).toMatch(/^gantry_job_runs_total\{.*outcome="failed".* 2$/m);
});

it('charges no attempt for an outage', async () => {
  const attempts = [];
  replica('a', {
    async run(job) {
      if (attempts.push(job.attempts) < 3) throw new DatabaseUnavailableError('down');
    },
  });
  await queue('s');
  await expect.poll(jobs, soon).toEqual([]);
  expect(attempts).toEqual([0, 0, 0]);
});

it('shows progress, stops a cancelled job, and goes on from its position', async () => {
  const positions = [];
  replica('a', {
    async run({ progress, report, signal }) {
      if (positions.push(progress.position) > 1) return;
      report({ done: 3, total: 9, position: 'third' });
      await once(signal, 'abort');
      signal.throwIfAborted();
    },
  });
  await queue('s');
  await expect.poll(jobs, soon).toMatchObject([{ state: 'running', done: 3, total: 9 }]);
  const [{ id }] = await jobs();
  await cancelJob(database, id);
  await expect
    .poll(() => database.query(sql`SELECT FROM jobs WHERE holder IS NULL`), soon)
    .toHaveLength(1);
  expect(await jobs()).toMatchObject([{ state: 'cancelled', dueAt: undefined }]);
  await retryJob(database, id);
  await expect.poll(jobs, soon).toEqual([]);
  expect(positions).toEqual(['', 'third']);
});

it('leaves a job to the replica that holds it, until its lease has run out', async () => {
  await queue('held');
  await claimJobs(database, 'dead', ['work'], []);
  await queue('kept', { replica: 'dead' });
  await queue('free');
  const ran = [];
  replica('b', { run: async ({ subject }) => void ran.push(subject) });
  await expect.poll(jobs, soon).toHaveLength(2);
  expect(ran).toEqual(['free']);
  await database.query(sql`UPDATE jobs SET leased_until = now()`);
  await expect.poll(() => ran, soon).toEqual(['free', 'held', 'kept']);
});

it('lets a destination that hangs hold up only its own jobs', async () => {
  const hanging = gate();
  const ran = [];
  for (const [subject, destination] of ['1A', '2A', '3B']) await queue(subject, { destination });
  replica('a', {
    concurrency: 9,
    async run({ subject }) {
      ran.push(subject);
      if (subject === '1') await hanging.passed;
    },
  });
  await expect.poll(jobs, soon).toHaveLength(2);
  expect(ran).toEqual(['1', '3']);
  hanging.open();
  await expect.poll(() => ran, soon).toEqual(['1', '3', '2']);
});

it('hands a running job back when its replica stops', async () => {
  const { worker } = replica('a', {
    run: ({ signal }) => once(signal, 'abort').then(() => signal.throwIfAborted()),
  });
  await queue('s');
  await expect.poll(jobs, soon).toMatchObject([{ state: 'running' }]);
  await worker.stop();
  expect(await jobs()).toMatchObject([{ state: 'waiting', attempts: 0 }]);
});
