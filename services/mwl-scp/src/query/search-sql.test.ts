import { DataSet } from '@gantry/dicom';
import { matches, parseQuery } from '@gantry/dicom/matching';
import { OrderChanged } from '@gantry/proto';
import { activeTraceContext, sql } from '@gantry/runtime';
import { openTestSchema } from '@gantry/runtime/testing';
import { deviceOf, localConfiguration } from '@gantry/site';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { applyOrders } from '../orders/apply-order.ts';
import { migrations } from '../schema.ts';
import { itemOf } from '../steps/stored-step.ts';
import { pageStatement } from './search.ts';
import { searchCondition } from './search-sql.ts';
import { Stations } from './stations.ts';

const { database, close } = await openTestSchema('mwl-scp', migrations);
afterAll(close);

const site = localConfiguration();
const device = deviceOf(site, 'TESTER');
const keysOf = (query) => parseQuery(DataSet.of(query), { combineDateAndTime: true }).keys;
const statement = (query) =>
  pageStatement(
    searchCondition(keysOf(query), { site, device, stations: new Stations(site, device) }),
  );
const pick = fc.constantFrom;
const attribute = (keyword, ...values) => ({ keyword, values });

const orders = fc.record({
  id: pick('P1', 'P_', 'p1', "P'%"),
  name: pick('TEST^ALPHA', 'Tëst^Beta', 'TEST', 'TEST^GAMMA=試験^三'),
  birthDate: pick('', '19700101', '19991231'),
  modality: pick('CT', 'MR'),
  stationAeTitles: pick(['CT01'], ['CT01', 'CT02'], ['MR01']),
  startDate: pick('20200301', '20200302', '20200303'),
  startTime: pick('00', '0930', '235959.5'),
  performer: pick('', 'TEST^DELTA', 'TEST^EPSILON'),
  code: pick('', 'A', 'B'),
});

const some = (keys) =>
  fc
    .subarray(Object.keys(keys), { maxLength: 2 })
    .chain((names) =>
      fc.record(Object.fromEntries(names.map((name) => [name, pick(...keys[name])]))),
    );
const queries = fc
  .tuple(
    some({
      PatientID: ['P1', 'P_', 'P?', "P'%", '*%', ['P1', 'p1']],
      PatientName: [
        'test*',
        'TEST^*',
        'test^beta',
        '*A',
        '試験*',
        '=試験^三',
        'TEST^GAMMA=試験^三',
      ],
      PatientBirthDate: ['19700101', '-19800101', '19800101-', '""'],
      AccessionNumber: ['A1', 'A1*', '""'],
      RequestedProcedureCodeSequence: [
        [{ CodeValue: 'A' }],
        [{ CodeValue: '?' }],
        [{ CodeValue: '' }],
      ],
    }),
    some({
      Modality: ['CT', 'M?', ['CT', 'MR']],
      ScheduledStationAETitle: ['CT02', 'CT*', ['CT02', 'MR01']],
      ScheduledProcedureStepStartDate: [
        '20200302',
        '20200302-',
        '-20200302',
        '20200301-20200302',
        '""',
      ],
      ScheduledProcedureStepStartTime: ['0930', '0900-', '-0930', '0100-2300'],
      ScheduledPerformingPhysicianName: ['test^d*', '""'],
    }),
  )
  .map(([item, step]) => ({ ...item, ScheduledProcedureStepSequence: [step] }));

test('SQL finds exactly what the in-memory matcher does', async () => {
  await database.transaction(async (transaction) => {
    for (const [index, { id, name, birthDate, performer, code, ...step }] of fc
      .sample(orders, 60)
      .entries()) {
      const codes = {
        keyword: 'RequestedProcedureCodeSequence',
        items: [{ attributes: [attribute('CodeValue', code)] }],
      };
      const event = OrderChanged.fromPartial({
        orderId: `order-${index}`,
        patient: { identity: { id }, name, birthDate },
        steps: [
          {
            ...step,
            studyInstanceUid: `1.${index}`,
            accessionNumber: index % 5 ? `A${index}` : '',
            attributes: code ? [codes] : [],
            stepAttributes: [attribute('ScheduledPerformingPhysicianName', performer)],
          },
        ],
      });
      await applyOrders([{ event, trace: activeTraceContext() }], transaction, site.spec);
    }
  });
  const rows = await database.query(statement({}));
  expect(rows).toHaveLength(60);
  await fc.assert(
    fc.asyncProperty(queries, async (query) => {
      const expected = rows.filter((row) => matches(keysOf(query), itemOf(row)));
      expect((await database.query(statement(query))).map(({ id }) => id)).toEqual(
        expected.map(({ id }) => id),
      );
    }),
    { numRuns: 200 },
  );
});

test("among 20,000 steps, a device's usual queries read few rows that they do not return", async () => {
  await database.query(sql`
    INSERT INTO steps (
      order_id, study_uid, step_id, accession, procedure_id, modality, stations, start, item, keys,
      patient_issuer, patient_id, patient, name_alphabetic, patient_item, patient_keys,
      ordered_status, fresh_at)
    SELECT 'order-0', '2.' || n, 'S' || n, 'B' || n, 'R' || n, (ARRAY['US', 'DX'])[n % 2 + 1],
           ARRAY['ROOM' || n % 20], to_char(date '2021-01-01' + n / 200, 'YYYYMMDD') || '100000.000000',
           '', '{}', '', 'Q' || n, '{}', upper(md5(n::text)), '', '{}', 'SCHEDULED', now()
    FROM generate_series(1, 20000) AS n`);
  await database.query(sql`ANALYZE steps`);
  const day = { ScheduledProcedureStepStartDate: '20210110' };
  for (const query of [
    { ScheduledProcedureStepSequence: [{ ...day, ScheduledStationAETitle: 'ROOM3' }] },
    { ScheduledProcedureStepSequence: [{ ...day, Modality: 'US' }] },
    { ScheduledProcedureStepSequence: [{ ScheduledStationAETitle: 'CT01' }] },
    { PatientID: 'Q77' },
    { PatientName: 'abc*' },
    { AccessionNumber: 'B77' },
  ]) {
    const plan = JSON.stringify(await database.query(sql`EXPLAIN ANALYZE ${statement(query)}`));
    const discarded = [...plan.matchAll(/Rows Removed by [\w ]+: (\d+)/g)].map(([, rows]) =>
      Number(rows),
    );
    expect(plan).not.toContain('Seq Scan');
    expect(Math.max(0, ...discarded), plan).toBeLessThan(300);
  }
});
