import { AuditRecorded } from '@gantry/proto';
import { trace } from '@opentelemetry/api';
import { pino } from 'pino';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Consumer } from '../events/consumer.ts';
import { envelopeOf } from '../messages/envelope.ts';
import { Tracer } from '../telemetry/tracer.ts';
import { openTestSchema } from '../testing/index.ts';
import { Database } from './database.ts';
import { DatabaseUnavailableError, isTransient } from './errors.ts';
import { migrate } from './migrations.ts';
import { sql } from './sql.ts';

let schema: Awaited<ReturnType<typeof openTestSchema>>;
beforeAll(async () => {
  schema = await openTestSchema('test', [{ name: 'notes', sql: 'CREATE TABLE notes (text text)' }]);
});
afterAll(() => schema.close());

const event = (id: string) => AuditRecorded.create({ id });
const texts = async (table: string, column: string) =>
  (await schema.database.query(sql.raw(`DELETE FROM ${table} RETURNING ${column}`))).map(
    (row) => row[column],
  );

test('values stay data, in fragments too', async () => {
  const hostile = `'; DROP TABLE notes; --`;
  const list = sql.join([sql`${hostile}::text AS a`, sql`${sql.json([1])} AS b`]);
  expect(await schema.database.query(sql`SELECT ${list}`)).toEqual([{ a: hostile, b: [1] }]);
});

test('a change and its event commit together or not at all', async () => {
  const write = (text: string, end: (transaction) => Promise<unknown>) =>
    schema.database.transaction(async (transaction) => {
      await transaction.query(sql`INSERT INTO notes VALUES (${text})`);
      transaction.publish('AuditRecorded', text, event(text));
      await end(transaction);
    });
  await write('kept', async () => {});
  await expect(write('thrown', () => Promise.reject(new Error('no')))).rejects.toThrow('no');
  const swallow = (transaction) => transaction.query(sql`SELECT 1 / 0`).catch(() => {});
  await expect(write('swallowed', swallow)).rejects.toThrow();
  expect(await texts('notes', 'text')).toEqual(['kept']);
  expect(await texts('outbox', 'key')).toEqual(['kept']);
});

test('replicas that start together apply a migration once', async () => {
  const replicas = [1, 2, 3, 4].map(() => new Database({ url: schema.url, connections: 1 }, 'new'));
  const migration = { name: 'one', sql: 'CREATE TABLE t (n int); INSERT INTO t VALUES (1)' };
  await Promise.all(replicas.map((replica) => migrate(replica, [migration])));
  expect(await replicas[0].query(sql`SELECT n FROM t`)).toEqual([{ n: 1 }]);
  await Promise.all(replicas.map((replica) => replica.close()));
});

test('a cursor that is left early gives its connection back', async () => {
  for (let round = 0; round < 10; round++) {
    for await (const row of schema.database.stream(sql`SELECT generate_series(1, 1e6) AS n`, 10)) {
      expect(row).toEqual({ n: '1' });
      break;
    }
  }
});

test('a lost connection is transient, and the next query gets a new one', async () => {
  const ended = schema.database.query(sql`SELECT pg_terminate_backend(pg_backend_pid())`);
  expect(isTransient(await ended.catch((error) => error))).toBe(true);
  expect(await schema.database.query(sql`SELECT 1 AS n`)).toEqual([{ n: 1 }]);
});

test('a bad event is parked without holding up others, and can be replayed', async () => {
  const consumer = new Consumer({
    database: schema.database,
    tracer: new Tracer(trace.getTracer('test')),
    log: pino({ level: 'silent' }),
    system: 'test',
  });
  let fault: Error | undefined = new DatabaseUnavailableError('down');
  consumer.subscribe('AuditRecorded', async ({ id }, transaction) => {
    await transaction.query(sql`INSERT INTO notes VALUES (${id})`);
    if (id === 'bad' && fault) throw fault;
  });
  const batch = ['a', 'bad', 'b'].map((id) => envelopeOf('AuditRecorded', '', event(id)));

  await expect(consumer.deliver(batch)).rejects.toThrow('down');
  expect(await consumer.listParked()).toEqual([]);

  fault = new Error('cannot be mapped');
  await consumer.deliver(batch);
  expect(await texts('notes', 'text')).toEqual(['a', 'b']);
  const [parked] = await consumer.listParked();
  expect(parked).toMatchObject({ type: 'AuditRecorded', error: 'cannot be mapped' });
  await expect(consumer.replay(parked.id)).rejects.toThrow('cannot be mapped');

  fault = undefined;
  expect(await consumer.replay(parked.id)).toBe(true);
  expect(await texts('notes', 'text')).toEqual(['bad']);
  expect(await consumer.parkedCount()).toBe(0);
});

test('a transaction of one round trip gives its result, or its own error', async () => {
  const divide = (by: number) =>
    schema.database.inOneTrip((transaction) => {
      transaction.defer(sql`INSERT INTO notes VALUES (${`by ${by}`})`);
      return transaction.query(sql`SELECT 6 / ${by}::int AS quotient`);
    });
  expect(await divide(2)).toEqual([{ quotient: 3 }]);
  await expect(divide(0)).rejects.toThrow('division by zero');
  expect(await texts('notes', 'text')).toEqual(['by 2']);
});

test('a shortcut gets the events that it takes together, but none across one that it does not take', async () => {
  const tracer = new Tracer(trace.getTracer('test'));
  const consumer = new Consumer({
    ...schema,
    tracer,
    log: pino({ level: 'silent' }),
    system: 'test',
  });
  const calls = [];
  consumer.subscribe('AuditRecorded', async ({ id }) => calls.push(id), {
    takes: ({ id }) => id !== 'merge',
    apply: async (all) => calls.push(all.map((one) => one.event.id)),
  });
  const ids = ['a', 'b', 'merge', 'c', 'merge', 'd', 'e'];
  await consumer.deliver(ids.map((id) => envelopeOf('AuditRecorded', '', event(id))));
  expect(calls).toEqual([['a', 'b'], 'merge', 'c', 'merge', ['d', 'e']]);
});
