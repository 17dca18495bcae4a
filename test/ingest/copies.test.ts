// What comes back to the archive, or comes in a form of its own.
import {
  DataSet,
  generateUid,
  Tag,
  TransferSyntax,
  valueElement,
  writeDataSet,
} from '@gantry/dicom';
import { transcode } from '@gantry/dicom/pixels';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startSite, type TestSite } from '../support/index.ts';
import { commits, committer } from './commit.ts';
import { registerPatient } from './events.ts';
import {
  cases,
  EXPLICIT,
  image,
  indexed,
  newSeries,
  retrieve,
  send,
  sendBytes,
  uidOf,
} from './images.ts';

const {
  ImplicitVRLittleEndian: IMPLICIT,
  ExplicitVRBigEndian,
  JPEGLSLossless,
  RLELossless,
} = TransferSyntax;
const devices = {
  committer,
  scanner: { aeTitle: 'SCANNER' },
  careful: { aeTitle: 'CAREFUL', storage: { warnOnQuarantine: true } },
};
let site: TestSite;
beforeAll(async () => {
  site = await startSite({ spec: { issuerOfPatientId: 'GEN' }, devices });
});
afterAll(() => site?.stop());

const sendAs = async (dataSet, syntax) =>
  send(site, [await transcode(dataSet.clone(), EXPLICIT, syntax)], { syntax });

async function stored() {
  const series = newSeries({ SpecificCharacterSet: 'ISO_IR 100', InstitutionName: 'Süd' });
  const sent = image(series)
    .set(0x00090010, 'MAKER', 'LO')
    .set(0x00091001, [{ Rows: 7, CodeMeaning: 'ü' }], 'SQ');
  await send(site, [sent]);
  return { series, sent };
}

describe('a copy of a stored image (A7)', () => {
  it("is a duplicate if it differs by the site's signature, its corrections or a lossless encoding", async () => {
    const { series, sent } = await stored();
    const first = await retrieve(site, sent);
    const renamed = { ...series, IssuerOfPatientID: 'GEN' };
    await registerPatient(site, renamed);
    await registerPatient(site, { ...renamed, PatientName: 'ТЕСТ^ALPHA' });
    const second = await retrieve(site, sent);
    expect(
      [first, second].map((copy) => [
        copy.text(Tag.PatientName),
        copy.has(Tag.DigitalSignaturesSequence),
      ]),
    ).toEqual([
      ['TEST^ALPHA', true],
      ['ТЕСТ^ALPHA', true],
    ]);
    const { blob_key } = await indexed(site, sent);
    for (const copy of [sent, first, second]) {
      for (const syntax of [EXPLICIT, IMPLICIT, ExplicitVRBigEndian, JPEGLSLossless, RLELossless]) {
        expect([await sendAs(copy, syntax), await cases(site, series)], syntax).toEqual([[0], []]);
      }
    }
    expect([await commits(site, sent), (await indexed(site, sent)).blob_key]).toEqual([
      true,
      blob_key,
    ]);
  });

  it.each([
    [
      'a pixel',
      (copy) => copy.set(Tag.PixelData, Buffer.from(copy.bytes(Tag.PixelData)).fill(3, 0, 1), 'OW'),
    ],
    ['a corrected attribute', (copy) => copy.set(Tag.IssuerOfPatientID, 'ELSEWHERE')],
    ['an attribute more', (copy) => copy.set(Tag.ImageComments, 'seen')],
    ['an attribute less', (copy) => copy.delete(Tag.InstitutionName)],
    ['a private item', (copy) => copy.item(0x00091001).set(Tag.Rows, 8)],
    [
      "another's signature",
      (copy) =>
        copy
          .item(Tag.DigitalSignaturesSequence)
          .set(Tag.CertificateOfSigner, Buffer.from('another certificate.')),
    ],
  ])('is held if it differs by %s', async (_name, change) => {
    for (const syntax of [IMPLICIT, JPEGLSLossless]) {
      const { series, sent } = await stored();
      const copy = await retrieve(site, sent);
      change(copy);
      await sendAs(copy, syntax);
      expect(await cases(site, series), syntax).toMatchObject([{ reason: 'differing-duplicate' }]);
    }
  });
});

it('warns the device that asks for it of a quarantine, without naming the patient (A9)', async () => {
  const { series } = await stored();
  const answers = [];
  for (const from of ['SCANNER', 'CAREFUL']) {
    const other = image({ ...series, PatientID: 'P2' });
    const { status, errorComment } = await sendBytes(site, uidOf(other), writeDataSet(other), {
      from,
    });
    answers.push([status, errorComment]);
  }
  expect(answers).toEqual([
    [0, undefined],
    [0xb007, 'Kept in quarantine: study-conflict'],
  ]);
  expect(await send(site, [image()], { from: 'CAREFUL' })).toEqual([0]);
});

it('serves standard attributes that came as UN with their own VR, and keeps the bytes (A11)', async () => {
  const series = newSeries({ SpecificCharacterSet: 'ISO_IR 100' });
  const values = {
    PatientName: 'MÜLLER^ANNA',
    StudyDescription: 'Schädel',
    PixelSpacing: [0.5, 0.25],
    Rows: 32,
    ProcedureCodeSequence: [{ CodeMeaning: 'Tête' }],
  };
  const sent = image({ ...series, ...values });
  for (const keyword of Object.keys(values)) {
    const alone = DataSet.of({ SpecificCharacterSet: 'ISO_IR 100', [keyword]: values[keyword] });
    sent.put(valueElement(Tag[keyword], 'UN', writeDataSet(alone, IMPLICIT).subarray(18 + 8)));
  }
  await send(site, [sent]);
  const study = `/dicomweb/studies/${series.StudyInstanceUID}`;
  const description = { '00081030': { vr: 'LO', Value: ['Schädel'] } };
  expect(await site.json(`${study}/metadata`)).toMatchObject([
    {
      ...description,
      '00081032': { vr: 'SQ', Value: [{ '00080104': { vr: 'LO', Value: ['Tête'] } }] },
      '00100010': { vr: 'PN', Value: [{ Alphabetic: 'MÜLLER^ANNA' }] },
      '00280010': { vr: 'US', Value: [32] },
      '00280030': { vr: 'DS', Value: [0.5, 0.25] },
    },
  ]);
  expect(
    await site.json(`/dicomweb/studies?StudyInstanceUID=${series.StudyInstanceUID}`),
  ).toMatchObject([description]);
  expect((await site.fetch(`${study}/thumbnail`)).status).toBe(200);
  expect(writeDataSet(await retrieve(site, sent, '?view=received'))).toEqual(writeDataSet(sent));
});

it("stores and returns a vendor's private class, unless the site turns that off (A10)", async () => {
  const sopClass = '1.3.12.2.1107.5.9.1';
  const sent = DataSet.of({ ...newSeries(), SOPClassUID: sopClass, SOPInstanceUID: generateUid() });
  expect(await send(site, [sent], { sopClass })).toEqual([0]);
  expect((await retrieve(site, sent)).string(Tag.SOPClassUID)).toBe(sopClass);
  await site.configure({ devices, spec: { storage: { accept: { private: { enabled: false } } } } });
  await expect(send(site, [sent], { sopClass })).rejects.toThrow(/context/i);
});
