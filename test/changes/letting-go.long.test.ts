import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateUid } from '@gantry/dicom';
import { sql } from '@gantry/runtime';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { report, text } from '../../packages/dicom/src/sr/testing/reports.ts';
import { adt } from '../../services/hl7-gateway/src/testing/messages.ts';
import { jane, line, orm, oru } from '../../services/hl7-gateway/src/testing/people.ts';
import { eventually, studyPath } from '../exam/department.ts';
import { observation } from '../fhir/client.ts';
import { hospitalAt, JANE, patientId, RICHARD } from '../identity/hospital.ts';
import { auditedFor } from '../ingest/events.ts';
import { newId, post, uidOf } from '../ingest/images.ts';
import { servicesAgree } from '../outages/support.ts';
import {
  freePort,
  gantry,
  startSite,
  type TestSite,
  temporaryDirectory,
  waitFor,
  writeManifests,
} from '../support/index.ts';
import { administrator, CHANGES, newStudy, QUALITY, resume, selection, viewer } from './support.ts';

const closedPort = await freePort();
const manifests = (retention = {}) => ({
  spec: { issuerOfPatientId: 'GEN', storage: { seriesStoredDelaySeconds: 0 }, retention },
  devices: { viewer, down: { aeTitle: 'DOWN', address: { host: '127.0.0.1', port: closedPort } } },
});
let site: TestSite;
beforeAll(async () => {
  site = await startSite(manifests());
});
afterAll(() => site?.stop());
const hospital = hospitalAt(() => site);
const { fhir, hl7, filed } = hospital;
const { arrive, stored, request, finished, change, undo, shows, verified, command } =
  administrator(hospital);

/** The tables and folders of the blob store that have this text, as text or as bytes, but for audit events on their way. */
async function placesOf(wanted: string) {
  const database = site.database('storescp');
  const places = [];
  const tables = await database.query(
    sql`SELECT schemaname || '.' || tablename AS name FROM pg_tables WHERE schemaname LIKE 'gantry%'`,
  );
  for (const { name } of tables) {
    const patterns = [wanted, Buffer.from(wanted).toString('hex')].map((one) => `%${one}%`);
    const rows = await database.query(
      sql`SELECT FROM ${sql.raw(name)} row WHERE row::text ILIKE ANY (${patterns}) AND row::text NOT LIKE '%,AuditRecorded,%' LIMIT 1`,
    );
    if (rows.length > 0) places.push(name.replace('gantry_', ''));
  }
  for (const file of readdirSync(join(site.data, 'blobs'), {
    recursive: true,
    withFileTypes: true,
  })) {
    const path = join(file.parentPath, file.name);
    if (file.isFile() && readFileSync(path).includes(wanted))
      places.push(/blobs\/\w+/.exec(path)[0]);
  }
  return [...new Set(places)].sort();
}

const purged = ({ id }) =>
  waitFor('the purge', async () => (await site.json(`${CHANGES}/${id}`)).state === 'purged');

describe('the bin', () => {
  it('keeps a study for 30 days, then its bytes, rows and FHIR content go, and nothing else', async () => {
    const StudyDescription = newId();
    const [{ id, uid, images }, other] = [await stored([2], { StudyDescription }), await stored()];
    const sr = report([text('Finding', StudyDescription)], {
      ...JANE,
      PatientID: id,
      StudyInstanceUID: uid,
      AccessionNumber: '',
      SOPInstanceUID: generateUid(),
    });
    await arrive(sr);
    await arrive(selection(QUALITY, [images[0]]));
    await Promise.all([shows(uid, [images[1], sr]), verified(images[1])]);
    const reports = () => fhir.ids(`DiagnosticReport?patient=${patientId(id)}`);
    const [reportId] = await waitFor(
      'the report',
      async () => (await reports()).length > 0 && reports(),
    );

    const first = await change('delete', { studyInstanceUid: uid });
    expect(Date.parse(first.inBinUntil) - Date.parse(first.at)).toBe(30 * 86_400_000);
    await eventually(async () => expect(await reports()).toEqual([]));
    expect(await command('changes', '--bin')).toContain(first.id);
    await command('restore', first.id, '--reason', 'too soon');
    await shows(uid, [images[1], sr]);
    await eventually(async () => expect(await reports()).toEqual([reportId]));

    const [second, kept] = [
      await change('delete', { studyInstanceUid: uid }),
      await change('delete', { studyInstanceUid: other.uid }),
    ];
    for (const [{ id }, hours] of [
      [kept, 719],
      [second, 721],
    ])
      await site
        .database('storescp')
        .query(
          sql`UPDATE changes SET made_at = now() - make_interval(hours => ${hours}) WHERE id = ${id}`,
        );
    await site.configure(manifests({ rules: [{ name: 'unused', keepYears: 99 }] }));
    await purged(second);
    await eventually(async () => expect(await placesOf(StudyDescription)).toEqual(['events.log']));
    expect(
      (await placesOf(uidOf(images[0]))).filter((place) =>
        /instances|quarantine|\/images/.test(place),
      ),
    ).toEqual([]);
    expect([
      (await fhir.get(studyPath(uid))).status,
      (await request(`${second.id}/undo`)).status,
    ]).toEqual([410, 409]);
    await waitFor('the audit event', async () =>
      (await auditedFor(site, uid)).some(({ kind }) => kind === 'instances-purged'),
    );
    await undo(kept);
    await shows(other.uid, other.images);

    await arrive(images[1]);
    await shows(uid, [images[1]]);
  });

  it('gives up an image that is sent again, which a purge then leaves', async () => {
    const { uid, images } = await stored();
    const deletion = await change('delete', { studyInstanceUid: uid });
    await arrive(images[0]);
    await command('purge', deletion.id, '--reason', 'now');
    await shows(uid, [images[0]]);
    await verified(images[0]);
  });

  it('is not emptied under a legal hold, which also stops every change', async () => {
    const { id, uid, images } = await stored([1, 1]);
    const deletion = await change('delete', {
      studyInstanceUid: uid,
      sopInstanceUids: [uidOf(images[0])],
    });
    const [holdId] = (await command('hold', '--patient', id, '--reason', 'a claim')).split(' ');
    const survivor = newId();
    await hl7(adt('A40', jane(survivor), `MRG|${id}`));
    await filed(images[1], survivor, 'DOE^JANE');
    const refused = [
      await request(`${deletion.id}/purge`),
      await request('delete', { studyInstanceUid: uid }),
      await request('move', { studyInstanceUid: uid, to: {} }),
      await request('edit', { studyInstanceUid: uid, set: { StudyID: '1' } }),
      await (
        await site.fetch(
          '/archive/v1/erasures',
          post({ patient: { id: survivor }, reason: 'asked' }),
        )
      ).json(),
    ];
    for (const answer of refused)
      expect(answer).toMatchObject({ status: 409, detail: expect.stringContaining(holdId) });
    await site.configure(manifests({ binDays: 0 }));
    await purged(await change('delete', { studyInstanceUid: (await stored([1])).uid }));
    expect((await finished(deletion.id)).state).toBe('done');
    await undo({ id: holdId });
    await purged(deletion);
    await site.configure(manifests());
  });

  it('finishes a purge that is killed halfway', async () => {
    const { uid, images } = await stored([3]);
    await shows(uid, images);
    const deletion = await change('delete', { studyInstanceUid: uid });
    const database = site.database('storescp');
    await database.transaction(async (transaction) => {
      await transaction.query(sql`SELECT FROM quarantine FOR UPDATE`);
      await request(`${deletion.id}/purge`);
      await waitFor(
        'the files to go',
        async () => !(await placesOf(uidOf(images[2]))).includes('blobs/images'),
      );
      await site.kill();
    });
    await resume(site);
    expect((await request(`${deletion.id}/undo`)).status).toBe(409);
    await purged(deletion);
    expect(await command('verify')).not.toMatch(/[1-9]\d* (missing|damaged)/);
  });
});

it('retention is previewed, deletes only once it is enabled, and only what a rule names', async () => {
  const old = { Modality: 'RF', StudyDate: '20050101' };
  const [expired, onHold] = [await stored([2], old), await stored([1], old)];
  const others = [
    await stored([1], { ...old, PatientBirthDate: '20041231' }),
    await stored([1], { ...old, PatientBirthDate: '' }),
    await stored([1], { ...old, StudyDate: '20240101' }),
    await stored([1], { ...old, Modality: 'MG' }),
  ];
  const unsent = await stored([1], old);
  await site.json(
    '/archive/v1/forwards',
    post({ destination: 'DOWN', studyInstanceUid: unsent.uid }),
  );
  await change('legal-hold', { studyInstanceUid: onHold.uid });
  const rules = [
    {
      name: 'fluoro',
      modalities: ['RF'],
      keepYears: 15,
      keepDaysAfterArrival: 0,
      keepUntilPatientAge: 40,
    },
  ];
  const draft = temporaryDirectory();
  await writeManifests(draft, manifests({ rules }));
  const preview = await command('retention', '--site', join(draft, 'site.yaml'));
  expect(preview.split('\n')).toEqual([
    expect.stringMatching(`^${expired.uid} .*goes by fluoro$`),
    expect.stringMatching(`^${onHold.uid} .*legal hold$`),
    expect.stringMatching(`^${unsent.uid} .*until it has been forwarded$`),
    expect.stringMatching(/^1 study .* turned off/),
    '',
  ]);
  await site.configure(manifests({ rules }));
  expect(await command('retention', '--as-of', '2099-01-01')).toContain('3 studies');
  await shows(expired.uid, expired.images);

  await site.configure(manifests({ rules, enabled: true }));
  await shows(expired.uid, []);
  await site.configure(manifests());
  for (const { uid, images } of [onHold, unsent, ...others]) await shows(uid, images);
  const [deletion] = (await site.json(`${CHANGES}?studyInstanceUid=${expired.uid}`)).changes;
  expect(deletion).toMatchObject({ rule: 'fluoro', by: 'retention' });
  await undo(deletion);
  await shows(expired.uid, expired.images);
});

it('an erasure leaves nothing of a patient but audit events, also if it is killed halfway', async () => {
  const [id, former, accession, bystander] = [newId(), newId(), newId(), await stored()];
  const [name, married] = ['XAVERIUS^JANE', 'QUIMBY^JANE'];
  const { uid, images } = newStudy([2, 1], {
    PatientID: former,
    PatientName: name,
    AccessionNumber: accession,
  });
  await hl7(
    adt('A04', jane(former, { 5: name }), `PV1||O|||||||||||||||||${newId()}`),
    orm(jane(former, { 5: name }), `NW|${accession}`, { 18: accession }, `ZDS|${uid}`),
  );
  await arrive(...images);
  await hl7(
    oru(jane(former, { 5: name }), { 2: accession, 18: accession }, line('XAVERIUS is well.')),
    adt('A40', jane(id, { 5: married }), `MRG|${former}`),
  );
  await filed(images[0], id, married);
  await fhir.put(
    observation({ resourceType: 'Patient', id: patientId(id) }, { valueString: 'XAVERIUS' }),
  );
  await change('edit', { studyInstanceUid: uid, set: { StudyDescription: 'XAVERIUS' } });
  await change('delete', { studyInstanceUid: uid, sopInstanceUids: [uidOf(images[2])] });
  await arrive(selection(QUALITY, [images[1]]));

  const stranger = await hospital.store(id, RICHARD);
  const { id: caseId } = await hospital.held(stranger);
  const erase = (...args: string[]) =>
    gantry(['archive', 'erase', id, '--reason', 'asked', '--data', site.data, ...args]);
  expect(await erase('--for-good')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('quarantine'),
  });
  const his = newId();
  await hospital.decide(`/archive/v1/quarantine/${caseId}/reassign`, {
    patient: { id: his, name: RICHARD.PatientName },
  });
  expect(await erase()).toMatchObject({ code: 1, stderr: expect.stringContaining('--for-good') });
  expect((await erase('--dry-run')).stdout).toMatch(
    new RegExp(`also known as ${former}[^]*studies 1, images 4`),
  );
  expect((await placesOf('XAVERIUS')).length).toBeGreaterThan(10);

  const erasure = await site.json(
    '/archive/v1/erasures',
    post({ patient: { id }, reason: 'asked' }),
  );
  await waitFor(
    'the first service',
    async () => !(await placesOf('XAVERIUS')).includes('hl7_gateway.messages'),
  );
  await site.kill();
  await resume(site);
  await waitFor(
    'the erasure',
    async () => (await site.json(`/archive/v1/erasures/${erasure.id}`)).state === 'finished',
    90_000,
  );
  for (const mark of ['XAVERIUS', 'QUIMBY', accession])
    expect
      .soft(
        (await placesOf(mark)).filter((place) => !place.startsWith('audit.')),
        mark,
      )
      .toEqual([]);
  expect((await fhir.get(`Patient/${patientId(id)}/_history`)).status).toBe(404);
  expect(await gantry(['audit', 'verify', '--data', site.data])).toMatchObject({ code: 0 });
  await command('reindex');
  await Promise.all([
    shows(uid, []),
    shows(bystander.uid, bystander.images),
    filed(stranger, his, RICHARD.PatientName),
  ]);
  await servicesAgree(site);
}, 180_000);
