import { generateUid, Tag } from '@gantry/dicom';
import { imagingStudyResourceId, patientResourceId, sql } from '@gantry/runtime';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import { auditedFor, discontinueAsWrongEntry, placeOrder, registerPatient } from './events.ts';
import { cases, image, indexed, newId, newSeries, post, retrieve, send } from './images.ts';

let site: TestSite;
beforeAll(async () => {
  site = await startSite({ spec: { storage: { seriesStoredDelaySeconds: 0 } } });
});
afterAll(() => site?.stop());

const another = (series, attributes = {}) => ({
  ...series,
  StudyInstanceUID: generateUid(),
  SeriesInstanceUID: generateUid(),
  ...attributes,
});
const hidden = (sent) => waitFor('the withdrawal', async () => !(await indexed(site, sent)));
const settle = async (series, action, body?) => {
  const [{ id }] = await cases(site, series);
  return site.fetch(`/archive/v1/quarantine/${id}/${action}`, post(body));
};
const BETA = { PatientName: 'OTHER^BETA', PatientBirthDate: '19800202' };

describe('filing', () => {
  it('makes one patient of parallel associations, with no issuer too', async () => {
    const series = newSeries();
    const sent = Array.from({ length: 8 }, (_, index) => {
      const own = index % 2 ? series : another(series);
      return [image(own), image(own), image(own)];
    });
    expect((await Promise.all(sent.map((images) => send(site, images)))).flat()).toEqual(
      Array(24).fill(0),
    );
    const counts = await site.database('storescp').query(sql`
      SELECT count(i.key) FROM patients p JOIN studies st ON st.patient_key = p.key
        JOIN series se ON se.study_key = st.key JOIN instances i ON i.series_key = se.key
      WHERE p.id = ${series.PatientID} GROUP BY p.key`);
    expect(counts).toEqual([{ count: 24 }]);
  });

  it.each([
    ['patient ID', { PatientID: 'OTHER' }],
    ['issuer', { IssuerOfPatientID: 'ELSEWHERE' }],
    ['name and no issuer to vouch for the ID', { IssuerOfPatientID: undefined, ...BETA }],
  ])('quarantines an image that comes to a study with another %s', async (_, difference) => {
    const series = newSeries({ IssuerOfPatientID: 'HERE' });
    const sent = [image(series), image({ ...series, ...difference }), image(series)];
    expect(await send(site, sent)).toEqual([0, 0, 0]);
    expect(await indexed(site, sent[1])).toBeUndefined();
    expect(await cases(site, series)).toMatchObject([
      { reason: 'study-conflict', instances: 1, studyPatient: { id: series.PatientID } },
    ]);
    expect(await site.json(`/dicomweb/studies/${series.StudyInstanceUID}/instances`)).toHaveLength(
      2,
    );
  });

  it('files an image without issuer under the patient whom its demographics match', async () => {
    const series = newSeries({ IssuerOfPatientID: 'HERE', PatientName: 'TEST^JÜRGEN' });
    const bare = { IssuerOfPatientID: undefined };
    const same = image(another(series, { ...bare, PatientName: 'test^jurgen^^' }));
    const namesake = image(another(series, { ...bare, ...BETA }));
    await send(site, [image(series), same, namesake]);
    expect([(await indexed(site, same)).issuer, (await indexed(site, namesake)).issuer]).toEqual([
      'HERE',
      '',
    ]);
  });
});

describe('orders', () => {
  it("joins an image to its order, by accession number too, under the order's issuer", async () => {
    const ordered = newSeries({ IssuerOfPatientID: 'HIS', AccessionNumber: newId() });
    const orderId = await placeOrder(site, ordered);
    const sent = image(another(ordered, { IssuerOfPatientID: undefined, PatientBirthDate: '' }));
    await send(site, [sent]);
    expect(await indexed(site, sent)).toMatchObject({ order_id: orderId, issuer: 'HIS' });
  });

  it("keeps another person's image out of an order, and releases it into a study of its own", async () => {
    const ordered = newSeries({ AccessionNumber: newId() });
    await placeOrder(site, ordered);
    const sent = image({ ...ordered, PatientID: newId(), ...BETA });
    await send(site, [sent]);
    expect(await cases(site, ordered)).toMatchObject([{ reason: 'order-conflict' }]);
    expect((await settle(ordered, 'release')).status).toBe(200);
    const got = await retrieve(site, sent);
    expect(got.string(Tag.StudyInstanceUID)).not.toBe(ordered.StudyInstanceUID);
    expect([got.string(Tag.PatientName), got.string(Tag.AccessionNumber)]).toEqual([
      'OTHER^BETA',
      undefined,
    ]);
    const right = image(ordered);
    await send(site, [right]);
    expect((await indexed(site, right)).study).toBe(ordered.StudyInstanceUID);
  });

  it('goes on receiving while the worklist does not answer, and makes up the check', async () => {
    const [good, bad] = [newSeries(), newSeries()];
    const orderId = await placeOrder(site, good);
    await placeOrder(site, bad);
    // As with orders from before an upgrade, only the worklist knows them.
    const uids = [good.StudyInstanceUID, bad.StudyInstanceUID];
    const archive = site.database('storescp');
    const copies = sql`orders WHERE study_uid = ANY (${uids})`;
    await waitFor(
      'the copies',
      async () => (await archive.query(sql`SELECT FROM ${copies}`)).length === 2,
    );
    await archive.query(sql`DELETE FROM ${copies}`);
    const sent = [image(good), image({ ...bad, PatientID: newId() })];
    await site.database('mwl-scp').transaction(async (transaction) => {
      await transaction.query(sql`LOCK TABLE steps`);
      expect(await send(site, sent)).toEqual([0, 0]);
      expect((await indexed(site, sent[0])).order_id).toBe('');
      expect(await indexed(site, sent[1])).toBeDefined();
    });
    await waitFor('the match', async () => (await indexed(site, sent[0])).order_id === orderId);
    await hidden(sent[1]);
  });

  it('joins a study to an order that comes after it', async () => {
    const series = newSeries();
    const sent = image(series);
    await send(site, [sent]);
    const orderId = await placeOrder(site, { ...series, IssuerOfPatientID: 'HIS' });
    await waitFor('the match', async () => (await indexed(site, sent)).order_id === orderId);
    expect((await retrieve(site, sent)).string(Tag.IssuerOfPatientID)).toBe('HIS');
  });

  it('hides the images of an incorrect worklist entry, late ones too, until they are reassigned', async () => {
    const [wrong, right] = [
      newSeries({ AccessionNumber: newId() }),
      newSeries({ ...BETA, AccessionNumber: newId() }),
    ];
    await placeOrder(site, wrong);
    const orderId = await placeOrder(site, right);
    await registerPatient(site, right);
    const sent = [image(wrong), image(wrong)];
    await send(site, [sent[0]]);
    await discontinueAsWrongEntry(site, wrong);
    await hidden(sent[0]);
    await send(site, [sent[1]]);
    expect(await cases(site, wrong)).toMatchObject([
      { reason: 'incorrect-worklist-entry', instances: 2 },
    ]);
    expect((await site.fetch(`/archive/v1/studies/${wrong.StudyInstanceUID}`)).status).toBe(404);

    const patient = { id: right.PatientID };
    expect((await settle(wrong, 'reassign', { patient: { id: 'NOBODY' } })).status).toBe(422);
    expect(
      (await settle(wrong, 'reassign', { patient, studyInstanceUid: wrong.StudyInstanceUID }))
        .status,
    ).toBe(409);
    const answer = await settle(wrong, 'reassign', {
      patient,
      studyInstanceUid: right.StudyInstanceUID,
      comment: 'asked the ward',
    });
    expect(await answer.json()).toMatchObject({ instances: 2 });
    expect((await indexed(site, sent[1])).order_id).toBe(orderId);
    const got = await retrieve(site, sent[0]);
    const tags = [Tag.PatientID, Tag.PatientName, Tag.StudyInstanceUID, Tag.AccessionNumber];
    expect(tags.map((tag) => got.string(tag))).toEqual([
      right.PatientID,
      'OTHER^BETA',
      right.StudyInstanceUID,
      right.AccessionNumber,
    ]);
    await waitFor('the audit event', async () => {
      const events = await auditedFor(site, right.StudyInstanceUID);
      return events.some(({ reason }) => reason === 'reassigned from quarantine: asked the ward');
    });
  });
});

describe('the patient feed', () => {
  it('brings a rename to queries, metadata and files, and leaves the received form alone', async () => {
    const series = newSeries({ SpecificCharacterSet: 'ISO_IR 100', StudyDescription: 'Schädel' });
    const [before, after] = [image(series), image(series)];
    await send(site, [before]);
    const metadata = `/dicomweb/studies/${series.StudyInstanceUID}/metadata`;
    await site.json(metadata);
    await registerPatient(site, { ...series, PatientName: 'ТЕСТ^ALPHA' });
    await send(site, [after]);
    const found = [
      ...(await site.json(`/dicomweb/studies?PatientID=${series.PatientID}`)),
      ...(await site.json(metadata)),
    ];
    expect(found.map((json) => json['00100010'].Value[0].Alphabetic)).toEqual(
      Array(3).fill('ТЕСТ^ALPHA'),
    );
    const got = await retrieve(site, before);
    expect([got.string(Tag.PatientName), got.string(Tag.StudyDescription)]).toEqual([
      'ТЕСТ^ALPHA',
      'Schädel',
    ]);
    const former = got.item(Tag.OriginalAttributesSequence).item(Tag.ModifiedAttributesSequence);
    expect(former.string(Tag.PatientName)).toBe('TEST^ALPHA');
    expect((await retrieve(site, before, '?view=received')).string(Tag.PatientName)).toBe(
      'TEST^ALPHA',
    );
  });

  it('moves studies on a merge, takes the alias afterwards, and frees what the merge explains', async () => {
    const [survivor, retired] = [newSeries(BETA), newSeries()];
    const [early, late] = [image(retired), image(another(retired))];
    const mixed = image({ ...retired, PatientID: survivor.PatientID, ...BETA });
    await send(site, [early, mixed]);
    expect(await indexed(site, mixed)).toBeUndefined();
    await registerPatient(site, retired);
    await registerPatient(site, survivor, [retired]);
    await send(site, [late]);
    await waitFor('the release', () => indexed(site, mixed));
    for (const sent of [early, late, mixed]) {
      expect((await retrieve(site, sent)).string(Tag.PatientID)).toBe(survivor.PatientID);
    }
    const subject = `Patient/${patientResourceId({ issuer: '', id: survivor.PatientID })}`;
    const study = `/fhir/r5/ImagingStudy/${imagingStudyResourceId(retired.StudyInstanceUID)}`;
    await waitFor(
      'FHIR to follow',
      async () => (await site.json(study)).subject.reference === subject,
    );
  });

  it('follows a merge that is turned round', async () => {
    const [first, second] = [newSeries(), newSeries(BETA)];
    const sent = [image(first), image(second)];
    await send(site, sent);
    await registerPatient(site, second);
    await registerPatient(site, first, [second]);
    await registerPatient(site, second, [first]);
    sent.push(image(another(first)));
    await send(site, sent.slice(2));
    for (const one of sent) expect((await indexed(site, one)).patient).toBe(second.PatientID);
    expect((await indexed(site, sent[1])).corrections).toBeNull();
  });

  it('does not rename images into a stranger who is registered under their ID', async () => {
    const series = newSeries();
    const sent = image(series);
    await send(site, [sent]);
    await registerPatient(site, { ...series, ...BETA });
    expect(await cases(site, series)).toMatchObject([
      { reason: 'patient-conflict', patient: { name: 'TEST^ALPHA' } },
    ]);
  });
});

describe('the quarantine routes', () => {
  it('need the scope of operations, count the images, and dismiss without deleting', async () => {
    const series = newSeries({ SOPInstanceUID: generateUid() });
    await send(site, [image(series), image({ ...series, ImageComments: 'differs' })]);
    const [{ id, reason }] = await cases(site, series);
    expect(reason).toBe('differing-duplicate');
    expect((await retrieve(site, series.SOPInstanceUID)).has(Tag.ImageComments)).toBe(false);
    const token = await site.token('user/*.* gantry/operations.read');
    expect(
      (await site.fetch(`/archive/v1/quarantine/${id}/release`, { ...post(), token })).status,
    ).toBe(403);
    expect(await site.metrics()).toMatch(
      /gantry_quarantine_images\{reason="differing-duplicate".* 1/,
    );
    await settle(series, 'dismiss');
    expect(await cases(site, series)).toEqual([]);
    expect(await (await site.fetch(`/archive/v1/quarantine/${id}/file`)).text()).toContain(
      'differs',
    );
    await site.json(`/archive/v1/quarantine/${id}/release`, post());
    expect((await retrieve(site, series.SOPInstanceUID)).string(Tag.ImageComments)).toBe('differs');
  });

  it('leave patients out of the log', () => {
    expect(site.logs()).not.toMatch(/ALPHA|BETA|19700101/);
  });
});
