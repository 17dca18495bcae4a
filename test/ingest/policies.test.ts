import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DataSet, generateUid, SopClass, Tag, TransferSyntax, writeDataSet } from '@gantry/dicom';
import { connect } from '@gantry/dimse';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startSite, type TestSite, temporaryDirectory } from '../support/index.ts';
import {
  associate,
  CT,
  cases,
  EXPLICIT,
  image,
  indexed,
  newSeries,
  retrieve,
  saveImage,
  send,
  sendBytes,
  uidOf,
} from './images.ts';

const PRIVATE_CLASS = '1.3.12.2.1107.5.9.1';
const URI_REFERENCED = '1.2.40.0.13.1.1.2.4.94';
const { ImplicitVRLittleEndian: IMPLICIT, JPEGBaseline8Bit: JPEG } = TransferSyntax;
const shared = temporaryDirectory();
const device = (aeTitle, storage, rest = {}) => ({ aeTitle, storage, ...rest });
let site: TestSite;

beforeAll(async () => {
  const storage = {
    otherAeTitles: ['ARCHIVE'],
    accept: {
      waveform: { enabled: false },
      sr: { transferSyntaxes: [IMPLICIT, EXPLICIT] },
      private: { enabled: true, sopClasses: [PRIVATE_CLASS] },
    },
    limits: { maxValueLength: 4096, maxPduLength: 65_536, maxOperations: 3 },
    patients: {
      missingName: 'Refuse',
      generatedIdPattern: 'PACS-$$$$$$$$',
      generatedIdIssuer: 'PACS',
      keepReplacedId: true,
    },
    supplyByAddress: true,
    append: 'SameDevice',
    pathLayout: ['CallingAE', 'StudyDate', 'Study'],
    referencedDirectories: [shared],
  };
  const devices = {
    supplied: device('SUPPLIED', {
      warnOnCoercion: true,
      supply: {
        issuerOfPatientId: 'CLINIC',
        issuerOfAccessionNumber: { namespace: 'RIS' },
        departmentName: 'Radiologie Süd',
      },
      coercions: [
        {
          attribute: 'StudyDescription',
          value: '{Modality} head',
          when: [{ attribute: 'StationName', matches: 'CT*' }],
        },
        { attribute: 'OperatorsName', action: 'Remove' },
      ],
    }),
    neighbour: device(
      'NEIGHBOUR',
      { supply: { institutionName: 'General' } },
      { sourceAddresses: ['127.0.0.0/8'] },
    ),
    strict: device('STRICT', { missingPatientId: 'Refuse', differingDuplicates: 'Refuse' }),
    lax: device('LAX', {
      missingPatientId: 'Generate',
      differingDuplicates: 'Replace',
      acceptUidMismatch: true,
      appendToAnyStudy: true,
    }),
    walkin: device('WALKIN', { generateIdWhenUnscheduled: true }),
    mirror: device('MIRROR', { onlyKnownInstances: true }),
    viewer: device('VIEWER', {}, { allow: ['Query', 'Retrieve'] }),
  };
  site = await startSite({ spec: { storage }, devices });
});
afterAll(() => site?.stop());

describe('negotiation', () => {
  const propose = async (contexts, options = {}) => {
    const titles = { callingAeTitle: 'SCANNER', calledAeTitle: 'ARCHIVE' };
    const association = await connect({
      ...site.endpoints.storage,
      ...titles,
      contexts,
      ...options,
    });
    await association.release();
    return association.terms;
  };
  const offer = (abstractSyntax, ...transferSyntaxes) => ({ abstractSyntax, transferSyntaxes });

  it('decides each context alone, and prefers lossless within one', async () => {
    const terms = await propose([
      offer(SopClass.UltrasoundMultiFrameImageStorage, JPEG),
      offer(SopClass.UltrasoundMultiFrameImageStorage, JPEG, EXPLICIT),
      offer(SopClass.BasicTextSRStorage, EXPLICIT, IMPLICIT),
      offer(PRIVATE_CLASS, EXPLICIT),
      offer('1.2.840.10008.5.1.4.1.1.6', EXPLICIT),
      offer('1.3.12.2.1107.5.9.2', EXPLICIT),
      offer(SopClass.TwelveLeadECGWaveformStorage, EXPLICIT),
      offer(SopClass.BasicTextSRStorage, TransferSyntax.ExplicitVRBigEndian),
    ]);
    expect(terms.contexts.map((it) => it.transferSyntax)).toEqual([
      JPEG,
      EXPLICIT,
      IMPLICIT,
      EXPLICIT,
      EXPLICIT,
    ]);
    expect(terms.refusedContexts.map((it) => it.refused)).toEqual([3, 3, 4]);
  });

  it("announces the site's PDU length and window", async () => {
    const terms = await propose([offer(CT, EXPLICIT)], { window: { invoked: 10, performed: 1 } });
    expect([terms.peer.maxPduLength, terms.maxInvoked]).toEqual([65_536, 3]);
  });

  it('rejects a call to another title, and counts it', async () => {
    await expect(associate(site, { to: 'ELSEWHERE' })).rejects.toThrow(/called AE/i);
    expect(await site.metrics()).toMatch(/refusals_total\{.*reason="called-ae-title".* 1/);
  });

  it('lets no device store that may only retrieve, not even on a context for C-GET', async () => {
    expect((await propose([offer(CT, EXPLICIT)], { callingAeTitle: 'VIEWER' })).contexts).toEqual(
      [],
    );
    const contexts = [{ ...offer(CT, EXPLICIT), roles: { scu: true, scp: true } }];
    const association = await connect({
      ...site.endpoints.storage,
      callingAeTitle: 'VIEWER',
      calledAeTitle: 'GANTRY',
      contexts,
    });
    const data = writeDataSet(image(), EXPLICIT);
    const response = await association.store(association.context(CT), {
      sopInstanceUid: '1.2',
      data,
    });
    await association.release();
    expect(response.status).toBe(0x0124);
  });
});

describe('coercion', () => {
  it('supplies and coerces on the way out, records the originals, and answers B000', async () => {
    const series = newSeries({
      AccessionNumber: 'A1',
      StationName: 'CT-2',
      StudyDescription: 'old',
      OperatorsName: 'TEST^OPERATOR',
    });
    const sent = [image(series), image(series)];
    expect(await send(site, sent, { from: 'SUPPLIED' })).toEqual([0xb000, 0xb000]);
    const got = await retrieve(site, sent[1]);
    expect(got.string(Tag.IssuerOfPatientID)).toBe('CLINIC');
    expect(got.item(Tag.IssuerOfAccessionNumberSequence).string(Tag.LocalNamespaceEntityID)).toBe(
      'RIS',
    );
    expect(got.string(Tag.InstitutionalDepartmentName)).toBe('Radiologie Süd');
    expect([got.string(Tag.StudyDescription), got.has(Tag.OperatorsName)]).toEqual([
      'CT head',
      false,
    ]);
    const original = got.item(Tag.OriginalAttributesSequence);
    expect(original.string(Tag.ReasonForTheAttributeModification)).toBe('COERCE');
    const former = original.item(Tag.ModifiedAttributesSequence);
    expect([former.string(Tag.StudyDescription), former.string(Tag.OperatorsName)]).toEqual([
      'old',
      'TEST^OPERATOR',
    ]);
  });

  it('gives an undeclared caller what the devices at its address supply, without a warning', async () => {
    const [lacking, having] = [image(), image(newSeries({ InstitutionName: 'Own' }))];
    expect(await send(site, [lacking, having])).toEqual([0, 0]);
    expect((await retrieve(site, lacking)).string(Tag.InstitutionName)).toBe('General');
    expect((await retrieve(site, having)).string(Tag.InstitutionName)).toBe('Own');
  });
});

describe('a missing patient', () => {
  it('is refused where the site or the device says so', async () => {
    expect(await send(site, [image(newSeries({ PatientID: '' }))], { from: 'STRICT' })).toEqual([
      0xa900,
    ]);
    expect(await send(site, [image(newSeries({ PatientName: '^^' }))])).toEqual([0xa900]);
  });

  it('is never shared by two studies', async () => {
    const sent = [1, 2].map(() => image(newSeries({ PatientID: '' })));
    await send(site, sent);
    expect((await indexed(site, sent[0])).patient).not.toBe((await indexed(site, sent[1])).patient);
    expect((await retrieve(site, sent[0])).string(Tag.PatientID)).toBeUndefined();
  });

  it('gets one generated ID for the whole study', async () => {
    const series = newSeries({ PatientID: '' });
    const sent = [image(series), image({ ...series, SeriesInstanceUID: generateUid() })];
    await send(site, sent, { from: 'LAX' });
    const [first, second] = await Promise.all(sent.map((one) => retrieve(site, one)));
    expect(first.string(Tag.PatientID)).toMatch(/^PACS-\d{8}$/);
    expect([second.string(Tag.PatientID), second.string(Tag.IssuerOfPatientID)]).toEqual([
      first.string(Tag.PatientID),
      'PACS',
    ]);
  });

  it('stands for a typed-in ID when the exam is unscheduled', async () => {
    const scheduled = { RequestAttributesSequence: [{ ScheduledProcedureStepID: 'S1' }] };
    const sent = [
      image(newSeries({ PatientID: 'TYPED' })),
      image(newSeries({ PatientID: 'LISTED', ...scheduled })),
    ];
    await send(site, sent, { from: 'WALKIN' });
    const got = await retrieve(site, sent[0]);
    expect(got.string(Tag.PatientID)).toMatch(/^PACS-/);
    expect(got.item(Tag.OtherPatientIDsSequence).string(Tag.PatientID)).toBe('TYPED');
    expect((await indexed(site, sent[1])).patient).toBe('LISTED');
  });
});

describe('who may send what', () => {
  it("takes a UID other than the command's only from a device that may", async () => {
    const sent = image();
    const attempt = (from) => sendBytes(site, '1.2.3', writeDataSet(sent, EXPLICIT), { from });
    expect((await attempt('SCANNER')).status).toBe(0xa900);
    expect((await attempt('LAX')).status).toBe(0);
    expect(await indexed(site, sent)).toBeDefined();
  });

  it('refuses or replaces differing content as the device says, and keeps what it replaced', async () => {
    const series = newSeries({ SOPInstanceUID: generateUid() });
    const [first, second] = ['one', 'two'].map((ImageComments) =>
      image({ ...series, ImageComments }),
    );
    expect(await send(site, [first, second], { from: 'STRICT' })).toEqual([0, 0x0111]);
    expect(await send(site, [second], { from: 'LAX' })).toEqual([0]);
    expect((await retrieve(site, first)).string(Tag.ImageComments)).toBe('two');
    expect(await cases(site, series, '&dismissed=true')).toMatchObject([{ reason: 'replaced' }]);
  });

  it("keeps other devices out of a device's study", async () => {
    const series = newSeries();
    await send(site, [image(series)]);
    expect(await send(site, [image(series)], { from: 'OTHER' })).toEqual([0x0124]);
    expect(await send(site, [image(series)], { from: 'LAX' })).toEqual([0]);
  });

  it('takes only known instances from a mirror', async () => {
    const known = image();
    await send(site, [known]);
    expect(await send(site, [known, image()], { from: 'MIRROR' })).toEqual([0, 0x0124]);
  });

  it('limits values other than pixel data, and names the limit', async () => {
    const data = writeDataSet(
      image(newSeries({ SOPInstanceUID: '1.2', ImageComments: 'x'.repeat(5000) })),
      EXPLICIT,
    );
    const response = await sendBytes(site, '1.2', data);
    expect(response).toMatchObject({
      status: 0xc000,
      errorComment: expect.stringContaining('maxValueLength'),
    });
    expect(await send(site, [image(newSeries(), 64)])).toEqual([0]);
  });
});

describe('files', () => {
  it('lays out paths as told, whatever the caller is called', async () => {
    const series = newSeries();
    const sent = image(series);
    await send(site, [sent], { from: '../up' });
    expect((await indexed(site, sent)).blob_key).toContain(
      `images/_._up/20240102/${series.StudyInstanceUID}/`,
    );
  });

  it('takes a file by its URI only from an allowed directory', async () => {
    const refer = async (dataSet, path) => {
      const data = writeDataSet(DataSet.of({ RetrieveURI: pathToFileURL(path).href }), EXPLICIT);
      return (await sendBytes(site, uidOf(dataSet), data, { syntax: URI_REFERENCED })).status;
    };
    const [inside, outside] = [image(), image()];
    const outsidePath = saveImage(temporaryDirectory(), outside);
    symlinkSync(outsidePath, join(shared, 'link.dcm'));
    expect(await refer(outside, outsidePath)).toBe(0x0124);
    expect(await refer(outside, join(shared, 'link.dcm'))).toBe(0x0124);
    expect(await refer(outside, saveImage(shared, inside))).toBe(0xa900);
    expect(await refer(inside, saveImage(shared, inside))).toBe(0);
    expect((await retrieve(site, inside)).bytes(Tag.PixelData)).toEqual(
      inside.bytes(Tag.PixelData),
    );
  });
});
