import { mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateUid, Tag } from '@gantry/dicom';
import { sql } from '@gantry/runtime';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { gantry, startSite, type TestSite, temporaryDirectory, waitFor } from '../support/index.ts';
import { discontinueAsWrongEntry, registerPatient } from './events.ts';
import {
  cases,
  image,
  indexed,
  newSeries,
  post,
  retrieve,
  saveImage,
  send,
  signed,
  uidOf,
} from './images.ts';
import { storedFiles } from './stores.ts';

let site: TestSite;
beforeAll(async () => {
  const compression = [{ when: { callingAeTitles: ['PACKED'] }, codec: 'JPEGLS' }];
  site = await startSite({ spec: { storage: { compression } } });
});
afterAll(() => site?.stop());

const archive = (...args) => gantry(['archive', ...args, '--data', site.data]);

it('imports a directory tree, says what it left out, and can be run again', async () => {
  const directory = temporaryDirectory();
  mkdirSync(join(directory, 'below'));
  const sent = [image(), image(newSeries(), 1024)];
  saveImage(directory, sent[0]);
  const whole = readFileSync(saveImage(join(directory, 'below'), sent[1]));
  writeFileSync(join(directory, 'cut.dcm'), whole.subarray(0, 5000));
  writeFileSync(join(directory, 'garbled.dcm'), Buffer.from(whole).fill(0xff, 400));
  writeFileSync(join(directory, 'notes.txt'), 'not DICOM');
  const first = await archive('import', directory);
  expect(first.stdout).toContain(
    '5 of 5 files: 2 stored, 0 duplicate, 0 quarantined, 2 refused, 1 skipped',
  );
  expect(first).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/cut.dcm: .*PixelData at offset/),
  });
  expect(
    (await retrieve(site, sent[1])).bytes(Tag.PixelData).equals(sent[1].bytes(Tag.PixelData)),
  ).toBe(true);
  expect(await archive('import', join(directory, 'below'))).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('1 duplicate'),
  });
});

it('rebuilds a lost index with its merges, its quarantine and what people decided', async () => {
  const [retired, survivor, wrong, moved] = [
    newSeries(),
    newSeries({ PatientName: 'TEST^BETA' }),
    newSeries(),
    newSeries(),
  ];
  const twice = newSeries({ SOPInstanceUID: generateUid() });
  const sent = {
    merged: image(retired),
    hidden: image(wrong),
    reassigned: image({ ...moved, PatientID: 'TYPO' }),
    packed: image(newSeries(), 128),
  };
  await send(site, [
    sent.merged,
    sent.hidden,
    image(moved),
    sent.reassigned,
    image(twice),
    image({ ...twice, ImageComments: 'second' }),
  ]);
  await send(site, [sent.packed], { from: 'PACKED' });
  await registerPatient(site, retired);
  await registerPatient(site, survivor, [retired]);
  await discontinueAsWrongEntry(site, wrong);
  const [{ id }] = await cases(site, moved);
  await site.json(
    `/archive/v1/quarantine/${id}/reassign`,
    post({ patient: { id: moved.PatientID } }),
  );
  await waitFor('the withdrawal', async () => !(await indexed(site, sent.hidden)));
  await signed(site, sent.packed);

  const database = site.database('storescp');
  const index = () =>
    database.query(sql`
      SELECT i.uid, i.received_sha256, i.calling_ae_title, st.uid AS study, p.id, p.name
      FROM instances i JOIN series se ON se.key = i.series_key
        JOIN studies st ON st.key = se.study_key JOIN patients p ON p.key = st.patient_key
      UNION ALL SELECT uid, received_sha256, calling_ae_title, study_uid, reason, '' FROM quarantine
      ORDER BY 1, 2`);
  const before = await index();
  await site.kill();
  await database.query(sql`DROP SCHEMA gantry_storescp CASCADE`);
  await site.start();
  expect(await archive('reindex')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('7 restored, 2 quarantined, 1 spare'),
  });
  expect(await index()).toEqual(before);
  expect((await retrieve(site, sent.merged)).string(Tag.PatientName)).toBe('TEST^BETA');
  expect((await archive('reindex')).stdout).toContain('9 known, 0 restored');
  expect(await archive('verify')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('9 intact'),
  });
});

it('hides again what was withdrawn after the backup of an index', async () => {
  const series = newSeries();
  const sent = image(series);
  await send(site, [sent]);
  const database = site.database('storescp');
  const backup = [];
  for (const table of ['studies', 'series', 'instances']) {
    const name = sql.identifier(table);
    const [{ row }] = await database.query(
      sql`SELECT to_json(t) AS row FROM ${name} t ORDER BY key DESC LIMIT 1`,
    );
    backup.push(
      sql`INSERT INTO ${name} OVERRIDING SYSTEM VALUE SELECT * FROM json_populate_record(NULL::${name}, ${JSON.stringify(row)})`,
    );
  }
  await discontinueAsWrongEntry(site, series);
  await waitFor('the withdrawal', async () => !(await indexed(site, sent)));
  await database.query(sql`DELETE FROM quarantine WHERE uid = ${uidOf(sent)}`);
  for (const statement of backup) await database.query(statement);
  expect(await indexed(site, sent)).toBeDefined();
  expect((await archive('reindex')).stdout).toContain('0 restored, 1 quarantined');
  expect(await indexed(site, sent)).toBeUndefined();
});

it('reclaims abandoned transfers and replaced files, and nothing that is in use or unknown', async () => {
  const incoming = join(site.data, 'blobs', '.incoming');
  for (const name of ['abandoned', 'running']) writeFileSync(join(incoming, name), 'x');
  utimesSync(join(incoming, 'abandoned'), 0, 0);
  for (const name of ['replaced', 'unknown'])
    writeFileSync(join(site.data, 'blobs', 'images', name), 'x');
  const sent = image();
  await send(site, [sent]);
  const inUse = (await indexed(site, sent)).blob_key;
  const database = site.database('storescp');
  await database.query(sql`
    INSERT INTO replaced_blobs (blob_key, uid, replaced_at)
    VALUES ('images/replaced', ${uidOf(sent)}, '2000-01-01'), (${inUse}, ${uidOf(sent)}, '2000-01-01')`);
  await site.kill();
  await site.start();
  await waitFor(
    'the clean-up',
    async () =>
      (await database.query(sql`SELECT FROM replaced_blobs WHERE uid = ${uidOf(sent)}`)).length ===
      0,
  );
  expect(readdirSync(incoming)).toEqual(['running']);
  expect(await storedFiles(site)).toEqual(expect.arrayContaining([inUse, 'images/unknown']));
  expect(await storedFiles(site)).not.toContain('images/replaced');
});

it('says so when no site is running', async () => {
  const result = await gantry(['archive', 'verify', '--data', temporaryDirectory()]);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('no site is running') });
});
