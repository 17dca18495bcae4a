import type { AuditRecorded } from '@gantry/proto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { Database } from '../database/database.ts';
import { sql } from '../database/sql.ts';
import { activeTraceContext } from '../telemetry/tracer.ts';
import { testHost } from '../testing/host.ts';

const audited: AuditRecorded[] = [];
let database: Database;
let unruledRoute: unknown;
const site = testHost(async ({ http, events, ...context }) => {
  database = context.database;
  events.subscribe('AuditRecorded', async (event) => void audited.push(event));
  const config = { access: { resourceType: 'Patient', interaction: 'r' } } as const;
  http.get('/secret', { config }, async (request) => {
    request.audit.patientIds.add('p1');
    return 'patient data';
  });
  http.post('/trace', { config }, async () => activeTraceContext());
  try {
    http.get('/unruled', async () => 'open');
  } catch (error) {
    unruledRoute = error;
  }
});

let host: Awaited<ReturnType<typeof site.start>>;
beforeAll(async () => {
  host = await site.start({
    http: { corsOrigins: ['https://viewer.test'], requestsPerMinute: 20 },
  });
});
afterAll(() => host.stop());

async function get(scope: string | undefined, init: RequestInit = {}, path = '/secret') {
  const authorization = scope ? `Bearer ${await site.token(scope, 'p1')}` : '';
  const headers = { authorization, ...init.headers };
  return fetch(`http://127.0.0.1:${host.ports.http}${path}`, { ...init, headers });
}

const expectAudit = (fields: object) =>
  expect.poll(() => audited, { timeout: 20_000 }).toContainEqual(expect.objectContaining(fields));

test('a route without an access rule cannot be registered', () => {
  expect(String(unruledRoute)).toContain('GET /unruled has no config.access');
});

test('refusals are problems, and are audited like successes', async () => {
  const anonymous = await get(undefined);
  expect(anonymous.headers.get('content-type')).toContain('application/problem+json');
  expect(await anonymous.json()).toMatchObject({ status: 401, title: 'Unauthorized' });
  expect((await get('user/Encounter.read')).status).toBe(403);
  expect((await get('patient/*.read')).status).toBe(403);
  expect(await (await get('user/Patient.read')).text()).toBe('patient data');
  await expectAudit({ outcome: 'success', patientIds: ['p1'], action: 'R' });
  await expectAudit({ outcome: 'refused', reason: 'this needs a scope such as user/Patient.r' });
});

test('breaking the glass needs its scope, and leaves its own event', async () => {
  const init = { headers: { 'x-break-the-glass-reason': 'unconscious on arrival' } };
  expect((await get('user/*.read', init)).status).toBe(403);
  expect((await get('user/*.read btg', init)).status).toBe(200);
  await expectAudit({ kind: 'break-the-glass', reason: 'unconscious on arrival' });
});

test('no patient data leaves while the audit event cannot be written', async () => {
  await database.query(sql`ALTER TABLE outbox ADD CONSTRAINT broken CHECK (false) NOT VALID`);
  const response = await get('user/*.read');
  await database.query(sql`ALTER TABLE outbox DROP CONSTRAINT broken`);
  expect(await response.json()).toMatchObject({ status: 503 });
});

test("the caller's trace reaches the handler and the response", async () => {
  const traceId = '0af7651916cd43dd8448eb211c80319c';
  const headers = { traceparent: `00-${traceId}-b7ad6b7169203331-01` };
  const response = await get('user/*.read', { method: 'POST', body: 'text', headers }, '/trace');
  expect(response.headers.get('traceparent')).toContain(traceId);
  expect((await response.json()).traceparent).toBe(response.headers.get('traceparent'));
});

test('CORS answers preflights without a token, covers errors, and keeps to its list', async () => {
  const allowed = async (origin: string, method: string) => {
    const headers = { origin, 'access-control-request-method': 'GET' };
    const response = await get(undefined, { method, headers });
    return [response.status, response.headers.get('access-control-allow-origin')];
  };
  expect(await allowed('https://viewer.test', 'OPTIONS')).toEqual([204, 'https://viewer.test']);
  expect(await allowed('https://viewer.test', 'GET')).toEqual([401, 'https://viewer.test']);
  expect(await allowed('https://other.test', 'OPTIONS')).toEqual([204, null]);
});

test('a client over its budget gets 429 and the time to wait', async () => {
  const responses = await Promise.all(Array.from({ length: 45 }, () => get('user/*.read')));
  const refused = responses.find((response) => response.status === 429);
  expect(refused?.headers.get('ratelimit')).toMatch(/^"client";r=0;t=\d+$/);
  expect(refused?.headers.get('retry-after')).toMatch(/^\d+$/);
});
