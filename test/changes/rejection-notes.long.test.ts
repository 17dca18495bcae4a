import { generateUid, Tag } from '@gantry/dicom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { adt } from '../../services/hl7-gateway/src/testing/messages.ts';
import { jane } from '../../services/hl7-gateway/src/testing/people.ts';
import { eventually, referenceTo } from '../exam/department.ts';
import { hospitalAt, RICHARD, studyOf } from '../identity/hospital.ts';
import { commits, committer } from '../ingest/commit.ts';
import { CT, EXPLICIT, indexed, newId, send, uidOf } from '../ingest/images.ts';
import { blobsOf } from '../ingest/stores.ts';
import { store } from '../retrieve/fixtures.ts';
import { ask, type Receiver, startReceiver } from '../retrieve/receiver.ts';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import {
  administrator,
  CHANGES,
  EXPIRED,
  KEY_OBJECTS,
  newStudy,
  QUALITY,
  SAFETY,
  selection,
  uidsOf,
  viewer,
  WRONG_ENTRY,
} from './support.ts';

let site: TestSite;
let pacs: Receiver;
beforeAll(async () => {
  pacs = await startReceiver();
  site = await startSite({
    spec: {
      issuerOfPatientId: 'GEN',
      storage: { seriesStoredDelaySeconds: 0 },
      forwarding: [{ name: 'mr', destination: 'PACS', modalities: ['MR'], maxRetrySeconds: 1 }],
    },
    devices: {
      viewer,
      committer,
      pacs: { aeTitle: 'PACS', address: { host: '127.0.0.1', port: pacs.port } },
    },
  });
});
afterAll(async () => {
  await site?.stop();
  pacs?.stop();
});
const hospital = hospitalAt(() => site);
const { arrive, stored, request, change, undo, shows, statusOf, command } = administrator(hospital);

const changesOf = async (uid: string) =>
  (await site.json(`${CHANGES}?studyInstanceUid=${uid}`)).changes;

describe.concurrent.each([QUALITY, SAFETY, WRONG_ENTRY, EXPIRED])(
  'a note with title %s',
  (title) => {
    it.each([
      ['after its images, by C-STORE', false, (note) => arrive(note)],
      ['before its images, by STOW-RS', true, (note) => store(site, [note])],
    ])('hides them if it comes %s, until it is undone', async (_how, isFirst, deliver) => {
      const { uid, images } = newStudy([2, 1]);
      const note = selection(title, images.slice(1));
      if (isFirst) await deliver(note);
      await arrive(...images);
      await deliver(note);
      await shows(uid, [images[0]]);
      const [made, ...others] = await changesOf(uid);
      expect([made, others]).toMatchObject([
        { kind: 'reject', noteUid: uidOf(note), hidden: 2 },
        [],
      ]);
      await undo(made);
      await deliver(note);
      await shows(uid, images);
    });
  },
);

describe.concurrent('a note', () => {
  it('keeps the bytes, and its images from C-GET, C-MOVE and WADO-URI', async () => {
    const { uid, images } = await stored();
    const { blob_key: key, series } = await indexed(site, images[1]);
    await arrive(selection(SAFETY, [images[1]]));
    expect((await (await blobsOf(site)).readBytes(key)).includes(uidOf(images[1]))).toBe(true);
    const got = [];
    await ask(
      site,
      'get',
      { StudyInstanceUID: uid },
      {
        contexts: [
          { abstractSyntax: CT, transferSyntaxes: [EXPLICIT], roles: { scp: true, scu: false } },
        ],
        store: async ({ sopInstanceUid, data }) => {
          await data.bytes();
          got.push(sopInstanceUid);
          return { status: 0 };
        },
      },
    );
    await ask(site, 'move', { StudyInstanceUID: uid }, { destination: 'PACS' });
    const moved = pacs.received
      .filter(({ dataSet }) => studyOf(dataSet) === uid)
      .map((one) => one.uid);
    expect([got, moved]).toEqual([[uidOf(images[0])], [uidOf(images[0])]]);
    const link = `/wado?requestType=WADO&studyUID=${uid}&seriesUID=${series}&objectUID=${uidOf(images[1])}`;
    expect((await site.fetch(link)).status).toBe(404);
  });

  it('is committed, as are its images, so that a device can let go of both', async () => {
    const { images } = await stored([1]);
    const note = selection(QUALITY, images);
    await arrive(note);
    expect([await commits(site, note), await commits(site, images[0])]).toEqual([true, true]);
  });

  it.each([
    [
      'names another patient',
      () => ({ PatientID: newId(), ...RICHARD, StudyInstanceUID: generateUid() }),
    ],
    ['names another patient and their study', () => ({ PatientID: newId(), ...RICHARD })],
    ['names another person under their ID', () => RICHARD],
    ['names their ID at another issuer', () => ({ IssuerOfPatientID: 'OTHER', ...RICHARD })],
    [
      'names no patient and another study',
      () => ({ PatientID: '', StudyInstanceUID: generateUid() }),
    ],
  ])('hides nothing if it %s', async (_what, attributes) => {
    const { uid, images } = newStudy();
    await arrive(images[0]);
    await arrive(selection(SAFETY, images, attributes()));
    await arrive(images[1]);
    await shows(uid, images);
  });

  it('reaches its patient under the ID that a merge has retired', async () => {
    const [{ id, uid, images }, survivor] = [await stored(), newId()];
    await hospital.hl7(adt('A40', jane(survivor), `MRG|${id}`));
    await hospital.filed(images[0], survivor, 'DOE^JANE');
    await arrive(selection(QUALITY, [images[0]]));
    await shows(uid, [images[1]]);
  });

  it('may name its images in the evidence alone', async () => {
    const { uid, images } = await stored();
    const evidence = [
      {
        StudyInstanceUID: uid,
        ReferencedSeriesSequence: [{ ReferencedSOPSequence: [referenceTo(images[0])] }],
      },
    ];
    await arrive(
      selection(QUALITY, images, {
        ContentSequence: [],
        CurrentRequestedProcedureEvidenceSequence: evidence,
      }),
    );
    await shows(uid, [images[1]]);
  });

  it('waits while a legal hold stands', async () => {
    const { uid, images } = await stored();
    const hold = await change('legal-hold', { studyInstanceUid: uid });
    await arrive(selection(SAFETY, [images[0]]));
    expect(await statusOf(images[0])).toBe(200);
    expect((await request('reject', { studyInstanceUid: uid, title: 'quality' })).status).toBe(409);
    await undo(hold);
    await shows(uid, [images[1]]);
  });

  it('that is undone leaves hidden what a second one names', async () => {
    const { uid, images } = await stored([3]);
    await arrive(selection(QUALITY, images.slice(0, 2)), selection(SAFETY, [images[0]]));
    await undo((await changesOf(uid)).find(({ title }) => title === 'quality'));
    await shows(uid, images.slice(1));
  });

  it('of expiry does not keep out an image that is sent again', async () => {
    const { uid, images } = await stored();
    await arrive(selection(EXPIRED, images));
    await shows(uid, []);
    await arrive(images[0]);
    await shows(uid, [images[0]]);
  });
});

describe('a destination that was sent the images', () => {
  const titleOf = (note) => note.item(Tag.ConceptNameCodeSequence).string(Tag.CodeValue);
  const namedBy = (note) =>
    note
      .items(Tag.ContentSequence)
      .map((item) => item.item(Tag.ReferencedSOPSequence).string(Tag.ReferencedSOPInstanceUID));
  const notes = () =>
    pacs.received
      .map(({ dataSet }) => dataSet)
      .filter((one) => one.string(Tag.SOPClassUID) === KEY_OBJECTS);

  /** Waits until an archive that honours notes would show images of these patients. Returns them. */
  async function showsThere(...patientIds: string[]) {
    let shown = [];
    await eventually(async () => {
      const rejected = notes().flatMap(namedBy);
      const images = pacs.received.filter(
        ({ uid, dataSet }) => !rejected.includes(uid) && !notes().includes(dataSet),
      );
      shown = [...new Map(images.map(({ uid, dataSet }) => [uid, dataSet])).values()];
      expect(shown.map((one) => one.string(Tag.PatientID))).toEqual(patientIds);
    });
    return shown;
  }

  async function forwarded() {
    pacs.reset();
    const study = await stored([2], { Modality: 'MR' });
    await showsThere(study.id, study.id);
    return study;
  }

  it('gets a note for a move, then copies under new UIDs, and the same for its undoing', async () => {
    const { id, uid, images } = await forwarded();
    const patient = { id: newId(), name: 'ROE^RICHARD' };
    const move = await change('move', { studyInstanceUid: uid, to: { patient } });
    expect(move.preview.destinations).toEqual(['PACS']);
    const copies = await showsThere(patient.id, patient.id);
    const [note] = notes();
    expect([
      titleOf(note),
      note.string(Tag.PatientID),
      studyOf(note),
      namedBy(note).sort(),
    ]).toEqual([SAFETY, id, uid, uidsOf(images)]);
    expect(copies.map(studyOf)).toEqual([move.to.studyInstanceUid, move.to.studyInstanceUid]);
    await undo(move);
    await showsThere(id, id);
    expect(notes()[1].string(Tag.PatientID)).toBe(patient.id);
  });

  it('gets a note for a rejection once it takes it, and the image when that is undone', async () => {
    const { id, uid, images } = await forwarded();
    pacs.answer = () => 0xa700;
    await command(
      'reject',
      uid,
      '--image',
      uidOf(images[0]),
      '--for',
      'quality',
      '--reason',
      'blurred',
    );
    expect(await command('changes', '--study', uid)).toContain('has yet to reach PACS');
    pacs.answer = () => 0;
    await showsThere(id);
    expect(notes().map(titleOf)).toEqual([QUALITY]);
    await undo((await changesOf(uid))[0]);
    await showsThere(id, id);
  });

  it('is named by a failed job if it takes no notes', async () => {
    const { uid } = await forwarded();
    pacs.refusesClass = KEY_OBJECTS;
    const { id } = await change('reject', { studyInstanceUid: uid, title: 'quality' });
    const jobs = async () =>
      (await site.json(`/v1/operations/jobs?subject=${id}&state=failed`)).jobs[0];
    expect(await waitFor('the job to fail', jobs)).toMatchObject({
      destination: 'PACS',
      error: expect.stringContaining('by hand'),
    });
  });

  it("hears of a modality's note, but not of its own, nor of a deletion", async () => {
    const { id, uid, images } = await forwarded();
    await send(site, [selection(QUALITY, [images[0]])], { from: 'PACS', sopClass: KEY_OBJECTS });
    await undo(
      await change('delete', { studyInstanceUid: uid, sopInstanceUids: [uidOf(images[1])] }),
    );
    await arrive(selection(WRONG_ENTRY, [images[1]]));
    await waitFor('the note', () => notes().length > 0);
    await showsThere(id);
    expect(notes().map((note) => [titleOf(note), namedBy(note)])).toEqual([
      [WRONG_ENTRY, [uidOf(images[1])]],
    ]);
  });
});
