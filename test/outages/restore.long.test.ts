import { generateUid, SopClass, Tag } from '@gantry/dicom';
import { patientResourceId, sql } from '@gantry/runtime';
import pg from 'pg';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import {
  ABSENT,
  DENIED,
  department,
  idOf,
  person,
  pidOf,
  STATION,
  studyPath,
} from '../exam/department.ts';
import { denial, patient, ref } from '../fhir/client.ts';
import { image, newId, newSeries, send } from '../ingest/images.ts';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import { command, gauge, onInsert, servicesAgree } from './support.ts';

vi.setConfig({ testTimeout: 180_000 });

let site: TestSite;
const { fhir, hl7, order, worklist, store, examine, shows, filedAs } = department(() => site);

beforeAll(async () => {
  site = await startSite({
    spec: { issuerOfPatientId: 'GENERAL', storage: { seriesStoredDelaySeconds: 0 } },
    devices: {
      ct: { aeTitle: STATION, modalities: ['CT'], worklist: { completeOnImages: false } },
    },
  });
});
afterAll(() => site.stop());

const imagingOrder = (subject, value: string) => ({
  resourceType: 'ServiceRequest',
  id: newId(),
  ...{ status: 'active', intent: 'order', subject: ref(subject), category: [{ text: 'imaging' }] },
  code: { concept: { text: 'CT head' } },
  identifier: [
    {
      type: { coding: [{ system: 'http://terminology.hl7.org/CodeSystem/v2-0203', code: 'ACSN' }] },
      value,
    },
  ],
});

const versionsInFhir = () =>
  site.database('fhir-api').query(sql`SELECT type, id, version FROM resources ORDER BY key`);

test('reconcile lists each kind of lost event, and republish sends them all again', async () => {
  const [renamed, retired, survivor] = [person(), person(), person()];
  const [kept, merged, mistaken, denied] = [
    await examine(renamed),
    await examine(retired),
    await examine(),
    await examine(),
  ];
  const report = image({
    ...mistaken.series,
    SeriesInstanceUID: generateUid(),
    SOPClassUID: SopClass.BasicTextSRStorage,
    Modality: 'SR',
    ValueType: 'CONTAINER',
    ContinuityOfContent: 'SEPARATE',
    CompletionFlag: 'COMPLETE',
    VerificationFlag: 'UNVERIFIED',
    ConceptNameCodeSequence: [
      { CodeValue: '18748-4', CodingSchemeDesignator: 'LN', CodeMeaning: 'Report' },
    ],
  });
  await mistaken.start();
  await send(site, [report], { sopClass: SopClass.BasicTextSRStorage, from: STATION });
  const reports = () => fhir.all(`DiagnosticReport?study=${studyPath(mistaken.uid)}`);
  const { id: reportId } = await waitFor('the report', async () => (await reports())[0]);
  const client = await fhir.put(patient({ identifier: [{ value: newId() }] }));
  const [placed, revoked] = [newId(), newId()];
  const toRevoke = await fhir.put(imagingOrder(client, revoked));
  await servicesAgree(site);

  // The archive learns of the wrong entry; all else that anyone publishes is lost.
  const drop = "RETURN CASE WHEN NEW.type = 'PerformedStepChanged' THEN NEW END";
  const mends = await Promise.all(
    ['hl7-gateway', 'mwl-scp', 'storescp', 'fhir-api'].map((service) =>
      onInsert(site, service, 'outbox', drop),
    ),
  );
  const since = new Date().toISOString();
  await hl7('ADT^A08', pidOf({ ...renamed, name: 'TEST^RENAMED' }));
  await hl7('ADT^A40', pidOf(survivor), `MRG|${retired.id}`);
  const number = await order(person());
  await kept.start();
  await kept.end([kept.first, await kept.acquire()]);
  const reason = { CodeValue: '110514', CodingSchemeDesignator: 'DCM', CodeMeaning: 'Wrong' };
  await mistaken.end([], 'DISCONTINUED', {
    PerformedProcedureStepDiscontinuationReasonCodeSequence: [reason],
    PerformedSeriesSequence: [
      mistaken.series.SeriesInstanceUID,
      report.string(Tag.SeriesInstanceUID),
    ].map((SeriesInstanceUID) => ({ SeriesInstanceUID })),
  });
  await shows(mistaken.uid, ABSENT);
  await fhir.put(denial({ resourceType: 'Patient', id: idOf(denied.study.subject) }));
  await fhir.put({ ...client, name: [{ family: 'TEST', given: ['CLIENT'] }] });
  await fhir.put(imagingOrder(client, placed));
  await fhir.put({ ...(await fhir.read(ref(toRevoke).reference)), status: 'revoked' });
  await waitFor(
    'the announcements',
    async () => !(await gauge(site, 'gantry_jobs.kind="announce"')),
  );
  for (const mend of mends) await mend();

  const { code, stdout } = await command(site, 'reconcile');
  const kinds = new Set(stdout.match(/^[a-z-]+(?= \S+: )/gm));
  expect([code, ...kinds]).toEqual([
    1,
    'patient',
    'fhir-patient',
    'order',
    'resource',
    'progress',
    'study',
    'consent',
  ]);
  expect(stdout).toContain(`study ${mistaken.uid}: fhir-api has it, and storescp does not`);
  expect(stdout).not.toMatch(new RegExp(`TEST|${renamed.id}`));

  expect(
    (
      await command(
        site,
        'republish',
        '--since',
        new Date().toISOString(),
        '--service',
        'hl7-gateway',
      )
    ).code,
  ).toBe(0);
  expect(await worklist({ AccessionNumber: number })).toEqual([]);
  expect((await command(site, 'republish', '--since', since)).code).toBe(0);
  await servicesAgree(site);
  await filedAs(kept.uid, { ...renamed, name: 'TEST^RENAMED' });
  await filedAs(merged.uid, survivor);
  await shows(denied.uid, DENIED);
  expect(await fhir.read(studyPath(kept.uid))).toMatchObject({ numberOfInstances: 2 });
  expect(await fhir.read(kept.study.basedOn[0].reference)).toMatchObject({ status: 'completed' });
  for (const path of [studyPath(mistaken.uid), `DiagnosticReport/${reportId}`])
    expect(await fhir.read(path)).toMatchObject({ status: 'entered-in-error' });
  const listed = async (AccessionNumber: string) => (await worklist({ AccessionNumber })).length;
  expect(await Promise.all([number, placed, revoked].map(listed))).toEqual([1, 1, 0]);
});

test('on a site that has lost nothing, republish changes nothing', async () => {
  const before = await versionsInFhir();
  const steps = () =>
    site.database('mwl-scp').query(sql`SELECT id, changed_at, fresh_at FROM steps ORDER BY id`);
  const listed = await steps();
  expect((await command(site, 'republish')).code).toBe(0);
  await waitFor(
    'the events',
    async () => (await gauge(site, 'gantry_(outbox_age|consumer_lag_events)')) === 0,
  );
  expect([await versionsInFhir(), await steps()]).toEqual([before, listed]);
  expect(await gauge(site, 'gantry_parked_events')).toBe(0);
});

/** Stops the site, and replaces one database by a copy of another. */
async function copyDatabase(to: (own: string) => [from: string, to: string]) {
  await site.closeDatabases();
  await site.kill('SIGTERM');
  const [from, name] = to(new URL(site.databaseUrl).pathname.slice(1));
  const server = new pg.Client(process.env.GANTRY_TEST_DATABASE_URL);
  await server.connect();
  await server.query(`DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
  await server.query(`CREATE DATABASE ${name} TEMPLATE ${from}`).finally(() => server.end());
  await site.start();
}

test('what is said after a restore outranks what the blob store remembers (O4)', async () => {
  const people = [person(), person(), person(), person()];
  const [renamed, reverted, forgotten, retired] = people;
  const exams = [];
  for (const who of people) exams.push(await examine(who));
  await servicesAgree(site);
  await copyDatabase((own) => [own, `${own}_backup`]);

  for (const [at, who] of people.entries()) {
    for (const name of ['TEST^BETA', 'TEST^GAMMA', 'TEST^DELTA'])
      await hl7('ADT^A08', pidOf({ ...who, name }));
    await filedAs(exams[at].uid, { ...who, name: 'TEST^DELTA' });
  }
  // A client's Patient, whose versions start over too.
  const own = { id: newId(), name: 'TEST^THIRD' };
  const written = (given: string) =>
    patient({
      id: patientResourceId({ issuer: 'GENERAL', id: own.id }),
      identifier: [{ value: own.id }],
      name: [{ family: 'TEST', given: [given] }],
    });
  const series = newSeries({ PatientID: own.id, PatientName: own.name });
  for (const given of ['FIRST', 'SECOND', 'THIRD']) await fhir.put(written(given));
  await store(series);
  await filedAs(series.StudyInstanceUID, own);

  await copyDatabase((own) => [`${own}_backup`, own]);
  expect((await command(site, 'archive', 'reindex')).code).toBe(0);
  expect(
    (await command(site, 'reconcile')).stdout.match(/^patient \S+: storescp has/gm),
  ).toHaveLength(4);

  const survivor = person('TEST^DELTA');
  await hl7('ADT^A08', pidOf({ ...renamed, name: 'TEST^OMEGA' }));
  await hl7('ADT^A08', pidOf(reverted));
  await hl7('ADT^A40', pidOf(survivor), `MRG|${retired.id}`);
  await fhir.put(written('FOURTH'));
  await filedAs(exams[0].uid, { ...renamed, name: 'TEST^OMEGA' });
  await filedAs(exams[1].uid, reverted);
  await filedAs(exams[3].uid, survivor);
  await filedAs(series.StudyInstanceUID, { ...own, name: 'TEST^FOURTH' });

  expect((await command(site, 'republish')).code).toBe(0);
  await filedAs(exams[2].uid, forgotten);
  await servicesAgree(site);
});
