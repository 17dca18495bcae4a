import { generateUid, Tag } from '@gantry/dicom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { adt } from '../../services/hl7-gateway/src/testing/messages.ts';
import { jane, orm, richard } from '../../services/hl7-gateway/src/testing/people.ts';
import { eventually, studyPath } from '../exam/department.ts';
import { hospitalAt, patientId, RICHARD, seriesOf } from '../identity/hospital.ts';
import { auditedFor } from '../ingest/events.ts';
import { indexed, newId, retrieve, uidOf } from '../ingest/images.ts';
import { flipByte, loseDatabase } from '../ingest/stores.ts';
import { onInsert, servicesAgree, stepsOf } from '../outages/support.ts';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import { administrator, CHANGES, newStudy, resume, viewer } from './support.ts';

let site: TestSite;
beforeAll(async () => {
  site = await startSite({
    spec: {
      issuerOfPatientId: 'GEN',
      storage: { seriesStoredDelaySeconds: 0 },
      worklist: { imagesSettleSeconds: 0 },
    },
    devices: { viewer },
  });
});
afterAll(() => site?.stop());
const hospital = hospitalAt(() => site);
const { fhir, hl7, filed, held } = hospital;
const { arrive, stored, request, finished, change, undo, shows, verified, command } =
  administrator(hospital);

const formerOf = (file) =>
  file.items(Tag.OriginalAttributesSequence).at(-1).item(Tag.ModifiedAttributesSequence);
const described = (uid: string, description?: string) =>
  eventually(async () => {
    const [match] = await site.json(`/dicomweb/studies?StudyInstanceUID=${uid}&includefield=all`);
    expect(match['00081030']?.Value?.[0]).toBe(description);
    expect((await fhir.read(studyPath(uid))).description).toBe(description);
  });

async function order(pid: (id: string) => string, id = newId()) {
  const [accessionNumber, uid] = [newId(), generateUid()];
  await hl7(orm(pid(id), `NW|${accessionNumber}`, { 18: accessionNumber }, `ZDS|${uid}`));
  const becomes = (status: string) =>
    waitFor(status, async () => (await stepsOf(site, { accessionNumber }))[0]?.status === status);
  await becomes('SCHEDULED');
  return { id, uid, accessionNumber, becomes };
}

describe.concurrent('an edit', () => {
  it('is previewed, signed, audited, followed by later images, and undone', async () => {
    const { uid, images } = newStudy([2, 1], { StudyDescription: 'HAED', StudyID: '7' });
    await arrive(images[0], images[1]);
    const body = { studyInstanceUid: uid, set: { StudyDescription: 'Schädel', StudyID: null } };
    const { status, preview } = await request('edit', { ...body, dryRun: true });
    expect([status, preview.instances, preview.series[0].attributes]).toEqual([
      200,
      2,
      [
        { keyword: 'StudyDescription', from: 'HAED', to: 'Schädel' },
        { keyword: 'StudyID', from: '7', to: null },
      ],
    ]);
    await described(uid, 'HAED');

    const edit = await change('edit', { ...body, reason: 'a slip' });
    await arrive(images[2]);
    for (const image of images) {
      const file = await verified(image);
      expect([file.string(Tag.StudyDescription), file.has(Tag.StudyID)]).toEqual([
        'Schädel',
        false,
      ]);
      expect(formerOf(file).string(Tag.StudyDescription)).toBe('HAED');
    }
    await described(uid, 'Schädel');
    expect((await retrieve(site, images[0], '?view=received')).string(Tag.StudyDescription)).toBe(
      'HAED',
    );
    await waitFor('the audit event', async () =>
      (await auditedFor(site, uid)).some(({ reason }) => reason === 'a slip'),
    );

    await undo(edit);
    for (const image of images) expect((await verified(image)).string(Tag.StudyID)).toBe('7');
    await described(uid, 'HAED');
  });

  it('of one series leaves the others, and can be undone before a later one', async () => {
    const { uid, series } = await stored([1, 1]);
    const seriesInstanceUid = seriesOf(series[0][0]).SeriesInstanceUID;
    const edit = (set) => change('edit', { studyInstanceUid: uid, seriesInstanceUid, set });
    const first = await edit({ SeriesDescription: 'ONE', Laterality: 'L' });
    await edit({ SeriesDescription: 'TWO' });
    await undo(first);
    const values = async ([image]) => {
      const file = await verified(image);
      return [file.string(Tag.SeriesDescription), file.string(Tag.Laterality)];
    };
    expect(await Promise.all(series.map(values))).toEqual([
      ['TWO', undefined],
      [undefined, undefined],
    ]);
    await fhir.eventually(studyPath(uid), (study) =>
      study.series.some((one) => one.description === 'TWO'),
    );
  });

  it('of the accession number puts the study into that order', async () => {
    const wanted = await order(jane);
    const { uid, images } = await stored([1], { PatientID: wanted.id });
    const set = { AccessionNumber: wanted.accessionNumber };
    const edit = await change('edit', { studyInstanceUid: uid, set });
    expect((await verified(images[0])).string(Tag.AccessionNumber)).toBe(wanted.accessionNumber);
    await wanted.becomes('COMPLETED');
    await undo(edit);
    await wanted.becomes('SCHEDULED');
    const his = { AccessionNumber: (await order(richard)).accessionNumber };
    expect((await request('edit', { studyInstanceUid: uid, set: his })).status).toBe(409);
  });

  it.each([
    [{ PatientID: 'X' }, 'PatientID'],
    [{ Rows: '1' }, 'Rows'],
    [{ Nonsense: '1' }, 'Nonsense'],
    [{ StudyDate: '2024-13' }, 'StudyDate'],
    [{ StudyID: 'x'.repeat(17) }, 'StudyID'],
  ])('refuses %j', async (set, cause) => {
    const answer = await request('edit', { studyInstanceUid: (await stored([1])).uid, set });
    expect([answer.status, JSON.stringify(answer)]).toEqual([422, expect.stringContaining(cause)]);
  });
});

describe.concurrent('a move', () => {
  it("to another patient's order reaches the files, the worklist and FHIR, and is undone", async () => {
    const [hers, his] = [await order(jane), await order(richard)];
    const scanned = {
      PatientID: hers.id,
      StudyInstanceUID: hers.uid,
      AccessionNumber: hers.accessionNumber,
      Allergies: 'IODINE',
    };
    const { images } = newStudy([3], scanned);
    await arrive(images[0], images[1]);
    await hers.becomes('COMPLETED');
    const args = ['move', hers.uid, '--to-order', his.accessionNumber, '--reason', 'wrong entry'];
    expect(await command(...args, '--dry-run')).toMatch(
      new RegExp(`from ${hers.id} .*DOE\\^JANE.*\n  to   ${his.id} .*ROE\\^RICHARD`),
    );
    await shows(hers.uid, images.slice(0, 2));

    const [, id] = /archive undo (\w+)/.exec(await command(...args));
    // One that comes late follows its series, and one that comes again does not go back.
    await arrive(images[2], images[0]);
    await Promise.all([
      shows(hers.uid, []),
      shows(his.uid, images),
      hers.becomes('SCHEDULED'),
      his.becomes('COMPLETED'),
    ]);
    await filed(images[2], his.id, 'ROE^RICHARD');
    const file = await verified(images[0]);
    expect(
      [Tag.PatientBirthDate, Tag.AccessionNumber, Tag.Allergies].map((tag) => file.string(tag)),
    ).toEqual(['19550505', his.accessionNumber, undefined]);
    expect([Tag.PatientID, Tag.StudyInstanceUID].map((tag) => formerOf(file).string(tag))).toEqual([
      hers.id,
      hers.uid,
    ]);
    const token = await site.token('patient/*.rs', { patient: patientId(hers.id) });
    expect((await fhir.get(`${studyPath(hers.uid)}/_history`, { token })).text).not.toContain(
      uidOf(images[0]),
    );

    await hl7(
      adt('A08', richard(his.id, { 5: 'ROE^RICK' })),
      adt('A08', jane(hers.id, { 5: 'POE^JANE' })),
    );
    await filed(images[0], his.id, 'ROE^RICK');
    await command('undo', id, '--reason', 'it was her after all');
    await Promise.all([
      shows(hers.uid, images),
      shows(his.uid, []),
      hers.becomes('COMPLETED'),
      his.becomes('SCHEDULED'),
    ]);
    await filed(images[2], hers.id, 'POE^JANE');
    expect((await verified(images[0])).string(Tag.Allergies)).toBe('IODINE');
  });

  it('splits a study, giving part of a series a UID of its own, and merges it again', async () => {
    const { id, uid, images } = await stored([2, 1]);
    const sopInstanceUids = [images[1], images[2]].map(uidOf);
    const body = { studyInstanceUid: uid, sopInstanceUids, to: {} };
    const { preview } = await request('move', { ...body, dryRun: true });
    const split = await change('move', body);
    expect(split.preview).toEqual(preview);
    const newUid = preview.to.studyInstanceUid;
    await Promise.all([shows(uid, [images[0]]), shows(newUid, images.slice(1))]);
    const seriesUids = async () =>
      Promise.all(images.map(async (one) => (await verified(one)).string(Tag.SeriesInstanceUID)));
    const sent = images.map((one) => seriesOf(one).SeriesInstanceUID);
    expect(await seriesUids()).toEqual([sent[0], preview.series[0].newSeriesInstanceUid, sent[2]]);
    await filed(images[1], id, 'DOE^JANE');

    const [, merge] = /archive undo (\w+)/.exec(
      await command('merge', newUid, uid, '--reason', 'one exam'),
    );
    await Promise.all([shows(uid, images), shows(newUid, [])]);
    await undo({ id: merge });
    await undo(split);
    await shows(uid, images);
    expect(await seriesUids()).toEqual(sent);
  });

  it('is refused if it does not say clearly where to, or what', async () => {
    const [{ uid, images }, his] = [await stored([1]), await stored([1], RICHARD)];
    const refusals = [
      [{ to: { patient: { id: newId() } } }, 422],
      [{ to: { accessionNumber: newId() } }, 422],
      [{ to: { studyInstanceUid: generateUid() } }, 422],
      [{ to: { studyInstanceUid: uid } }, 409],
      [{ to: { patient: { id: newId(), name: 'A^B' }, studyInstanceUid: his.uid } }, 409],
      [{ to: {}, sopInstanceUids: [uidOf(his.images[0])] }, 404],
      [{ to: {}, reason: ' ' }, 400],
    ];
    for (const [body, status] of refusals)
      expect(
        (await request('move', { studyInstanceUid: uid, ...body })).status,
        JSON.stringify(body),
      ).toBe(status);
    await shows(uid, images);
    expect((await site.json(`${CHANGES}?studyInstanceUid=${uid}`)).changes).toEqual([]);
  });

  it('waits for a damaged image, which is in no chart until it is sent again', async () => {
    const { uid, images } = await stored();
    await Promise.all(images.map(verified));
    await flipByte(site, (await indexed(site, images[0])).blob_key);
    const patient = { id: newId(), name: 'ROE^RICHARD' };
    const move = await request('move', { studyInstanceUid: uid, to: { patient } });
    await Promise.all([shows(move.to.studyInstanceUid, [images[1]]), shows(uid, [])]);
    await arrive(images[0]);
    await shows(move.to.studyInstanceUid, images);
    await finished(move.id);
  });
});

it.concurrent('a ruling covers all cases of a study, and is undone', async () => {
  const [id, his] = [newId(), newId()];
  await hl7(adt('A04', jane(id)), adt('A04', richard(his)));
  const { uid, images } = await stored([1, 1], { PatientID: id, ...RICHARD });
  const decide = async (...decision: string[]) => {
    const [found] = await Promise.all(images.map(held));
    const args = ['decide', `${found.id}`, ...decision, '--whole-study', '--reason', 'asked'];
    expect(await command(...args, '--dry-run')).toContain(`${decision[0]}: 2 images`);
    expect(await command('quarantine', '--study', uid)).toContain('2 cases.');
    return { id: /archive undo (\w+)/.exec(await command(...args))[1] };
  };
  const reassigned = await decide('reassign', '--to-patient', his);
  for (const image of images) await filed(image, his, 'ROE^RICHARD');
  await undo(reassigned);
  for (const verb of ['dismiss', 'delete']) {
    const decided = await decide(verb);
    expect(await hospital.casesOf(images[1])).toEqual([]);
    await undo(decided);
  }
  await Promise.all(images.map(held));
});

it('a move that is killed halfway shows no image in the wrong chart, and finishes', async () => {
  const { uid, images } = await stored([60]);
  const stop = await onInsert(site, 'storescp', 'instances', 'PERFORM pg_sleep(0.1); RETURN NEW');
  const patient = { id: newId(), name: 'ROE^RICHARD' };
  const move = await request('move', { studyInstanceUid: uid, to: { patient } });
  expect(await site.json(`/dicomweb/studies/${uid}/instances`)).toBeUndefined();
  await waitFor('the first images', () =>
    site.json(`/dicomweb/studies/${move.to.studyInstanceUid}/instances`),
  );
  const studyInstanceUid = move.to.studyInstanceUid;
  expect((await request('delete', { studyInstanceUid })).status).toBe(409);
  await site.kill();
  await stop();
  expect(
    (await Promise.all(images.map((one) => indexed(site, one)))).filter(Boolean).length,
  ).toBeLessThan(60);
  await resume(site);
  await finished(move.id);
  await Promise.all([shows(move.to.studyInstanceUid, images), shows(uid, [])]);
  await servicesAgree(site);
});

it('changes, and what undoes them, outlive the database', async () => {
  const { id, uid, images } = await stored([1, 1, 1], { StudyDescription: 'HAED' });
  const only = (at: number) => ({ studyInstanceUid: uid, sopInstanceUids: [uidOf(images[at])] });
  const made = [
    await change('edit', { studyInstanceUid: uid, set: { StudyDescription: 'HEAD' } }),
    await change('move', { ...only(0), to: { patient: { id: newId(), name: 'ROE^RICHARD' } } }),
    await change('delete', only(1)),
  ];
  const list = async () => (await site.json(`${CHANGES}?studyInstanceUid=${uid}`)).changes;
  const before = await list();
  await loseDatabase(site);
  await command('reindex');
  await eventually(async () => expect(await list()).toEqual(before));
  await filed(images[0], made[1].to.patient.id, 'ROE^RICHARD');
  await Promise.all([shows(uid, [images[2]]), described(uid, 'HEAD')]);
  for (const one of made) await undo(one);
  await Promise.all([shows(uid, images), described(uid, 'HAED'), filed(images[0], id, 'DOE^JANE')]);
});
