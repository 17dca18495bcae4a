import { MatchOrderRequest, OrderChanged, PatientChanged } from '@gantry/proto';
import { sql } from '@gantry/runtime';
import { openTestSchema } from '@gantry/runtime/testing';
import { hospitalSiteSpec } from '@gantry/site';
import { afterAll, expect, test } from 'vitest';
import { applyPatient } from '../patients/patients.ts';
import { migrations } from '../schema.ts';
import { matchOrder } from '../steps/find-steps.ts';
import { updateProgress } from '../steps/order-progress.ts';
import { applyOrders } from './apply-order.ts';

const { database, close } = await openTestSchema('mwl-scp', migrations);
afterAll(close);

const site = hospitalSiteSpec.parse({});
const identity = (id) => ({ issuer: 'GENERAL', id });

function place(orderId, patientId, steps, { version = 1, traceparent = 'first' } = {}) {
  const event = OrderChanged.fromPartial({
    orderId,
    version,
    patient: { identity: identity(patientId) },
    steps,
  });
  const trace = { traceparent, tracestate: '' };
  return database.transaction((transaction) => applyOrders([{ event, trace }], transaction, site));
}

function merge(version, survivor, ...retired) {
  const event = PatientChanged.fromPartial({
    version,
    patient: { identity: identity(survivor) },
    aliases: retired.map(identity),
  });
  return database.transaction((transaction) => applyPatient(event, transaction, site));
}

async function match(studyInstanceUid, accessionNumber, patientId) {
  const request = MatchOrderRequest.fromPartial({
    studyInstanceUid,
    accessionNumber,
    patient: identity(patientId),
  });
  return (await matchOrder(database, site, request)).order;
}

test('a study is matched by its UID, else by accession number and patient, and never by a guess', async () => {
  await place('a', 'A', [{ studyInstanceUid: '1.1', accessionNumber: 'SHARED' }]);
  await place('b', 'B', [{ studyInstanceUid: '1.2', accessionNumber: 'SHARED' }]);
  await place('blank', 'C', [{ studyInstanceUid: '1.3' }]);
  expect(await match('1.1', 'SHARED', 'B')).toMatchObject({
    orderId: 'a',
    patient: { identity: identity('A') },
  });
  expect((await match('9.9', 'SHARED', 'B')).orderId).toBe('b');
  expect(await match('9.9', 'SHARED', 'C')).toBeUndefined();
  expect(await match('9.9', '', 'C')).toBeUndefined();
});

test('an order keeps the trace that placed it', async () => {
  await place('traced', 'T', [{ studyInstanceUid: '2.1' }]);
  await place('traced', 'T', [{ studyInstanceUid: '2.1' }], { version: 2, traceparent: 'second' });
  expect((await match('2.1', '', 'T')).traceparent).toBe('first');
});

test('a chain of merges holds when its events cross, and a merge can be turned around', async () => {
  await place('chained', 'X', [{ studyInstanceUid: '3.1' }]);
  await merge(1, 'Z', 'X', 'Y');
  await merge(1, 'Y', 'X');
  expect((await match('3.1', '', 'X')).patient.identity.id).toBe('Z');
  await merge(3, 'Y', 'X', 'Z');
  await merge(2, 'Z', 'X', 'Y');
  await place('late', 'Z', [{ studyInstanceUid: '3.2' }]);
  expect((await match('3.1', '', 'X')).patient.identity.id).toBe('Y');
  expect((await match('3.2', '', 'X')).patient.identity.id).toBe('Y');
});

test('an order is published as started once, and as completed when no step is left open', async () => {
  await place(
    'two',
    'P',
    ['1', '2'].map((stepId) => ({ studyInstanceUid: '4.1', stepId })),
  );
  const published = [];
  const perform = (stepId, status) =>
    database.transaction(async (transaction) => {
      await transaction.query(sql`
        UPDATE steps SET performed_status = ${status} WHERE order_id = 'two' AND step_id = ${stepId}`);
      const publish = (_type, _key, event) => published.push([event.version, event.status]);
      await updateProgress({ ...transaction, publish }, 'two');
    });
  await perform('1', 'STARTED');
  await perform('1', 'COMPLETED');
  await perform('2', 'DISCONTINUED');
  expect(published).toEqual([
    [1, 'STEP_STATUS_STARTED'],
    [2, 'STEP_STATUS_COMPLETED'],
  ]);
});
