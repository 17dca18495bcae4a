import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readDicom, SopClass, Tag } from '@gantry/dicom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { basicProfile } from '../../packages/dicom/src/deidentify/table.ts';
import { adt } from '../../services/hl7-gateway/src/testing/messages.ts';
import { jane } from '../../services/hl7-gateway/src/testing/people.ts';
import { hospitalAt } from '../identity/hospital.ts';
import { newId, saveImage, uidOf } from '../ingest/images.ts';
import { accepting, partsOf } from '../retrieve/fixtures.ts';
import { type Receiver, startReceiver } from '../retrieve/receiver.ts';
import {
  gantry,
  pydicomData,
  python,
  startSite,
  type TestSite,
  temporaryDirectory,
  waitFor,
} from '../support/index.ts';
import { administrator, KEY_OBJECTS, newStudy, viewer } from './support.ts';

const KEY = 'a key for the tests alone\n';
const filesBelow = (directory: string) =>
  readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((one) => one.isFile())
    .map((one) => join(one.parentPath, one.name));

async function cleanFiles(input: string, ...args: string[]) {
  const [output, keyFile] = [temporaryDirectory(), join(temporaryDirectory(), 'key')];
  writeFileSync(keyFile, KEY);
  const result = await gantry(['deidentify', input, output, '--key-file', keyFile, ...args]);
  return { ...result, output, files: filesBelow(output) };
}

/** Table E.1-1, as another implementation has it. */
const TABLE = `
from dicomanonymizer.dicom_anonymization_databases.dicomfields_2026c import ALL_TAGS
tags = {t[0] << 16 | t[1] for t in ALL_TAGS if len(t) == 2}
`;

describe('gantry deidentify', () => {
  it("has every attribute of the standard's table", async () => {
    const theirs = JSON.parse(await python(`${TABLE}\nprint(sorted(tags))`));
    expect([...basicProfile.keys()].sort((a, b) => a - b)).toEqual(theirs);
  });

  it('leaves none of the values that pydicom plants in them, in any transfer syntax', async () => {
    const input = temporaryDirectory();
    const planted = await python(
      `${TABLE}
import sys, pydicom
from pydicom import Dataset, uid
from pydicom.datadict import dictionary_VR, dictionary_has_tag
marks = dict(AS='077Y', DA='19770707', DT='19770707070707', TM='070707', DS='77077', IS='77077', UI='2.25.77077', US=0x4d4d, OB=b'MARKED', UN=b'MARKED')
def marked(depth):
    one = Dataset()
    for tag in sorted(t for t in tags if t >= 0x80000 and dictionary_has_tag(t)):
        vr = dictionary_VR(tag)
        one.add_new(tag, vr, ([marked(depth - 1)] if depth else []) if vr == 'SQ' else marks.get(vr, 'MARKED'))
    one.private_block(0x0009, 'MARKED', create=True).add_new(1, 'LO', 'MARKED')
    return one
for at, syntax in enumerate([uid.ImplicitVRLittleEndian, uid.ExplicitVRLittleEndian, uid.DeflatedExplicitVRLittleEndian]):
    one = marked(1)
    one.SharedFunctionalGroupsSequence = [marked(0)]
    one.SOPClassUID, one.SOPInstanceUID, one.preamble = uid.CTImageStorage, f'2.25.77077.{at}', b'MARKED..' * 16
    one.file_meta = pydicom.dataset.FileMetaDataset()
    one.file_meta.TransferSyntaxUID, one.file_meta.SourceApplicationEntityTitle = syntax, 'MARKED'
    one.save_as(f'{sys.argv[1]}/MARKED{at}', enforce_file_format=True)
print(len(one))`,
      [input],
    );
    expect(Number(planted)).toBeGreaterThan(600);
    const { code, stdout, files } = await cleanFiles(input, '--allow-burned-in-text');
    expect([code, files.length], stdout).toEqual([0, 3]);
    const dumped = await python(
      'import sys, pydicom\nfor f in sys.argv[1:]: print(f, pydicom.dcmread(f))',
      files,
    );
    for (const text of [dumped, ...files.map((file) => readFileSync(file, 'latin1'))])
      expect(text.match(/MARKED|077Y|19770707|\b070707|\b77077\b/)?.[0]).toBeUndefined();
  });

  it("keeps the pixels of pydicom's samples, and holds back an ultrasound image", async () => {
    const sample = async (name: string) => join(await pydicomData(), 'test_files', name);
    for (const name of ['CT_small.dcm', 'MR_small_RLE.dcm', 'MR_small_bigendian.dcm']) {
      const { files } = await cleanFiles(await sample(name));
      const same =
        'import sys, pydicom\na, b = map(pydicom.dcmread, sys.argv[1:])\nprint((a.pixel_array == b.pixel_array).all(), a.PatientName == b.PatientName)';
      expect(await python(same, [await sample(name), ...files])).toBe('True False\n');
    }
    expect(await cleanFiles(await sample('examples_palette.dcm'))).toMatchObject({
      code: 1,
      files: [],
    });
  });
});

describe('a site', () => {
  let site: TestSite;
  let research: Receiver;
  beforeAll(async () => {
    research = await startReceiver();
    site = await startSite({
      spec: {
        issuerOfPatientId: 'GEN',
        storage: { seriesStoredDelaySeconds: 0 },
        deidentification: [
          { name: 'trial', secretName: 'trial', dates: 'Shift', keepPatientCharacteristics: true },
          { name: 'teaching', secretName: 'trial', keepUids: true, burnedInText: 'Allow' },
        ],
        forwarding: [
          { name: 'trial', destination: 'RESEARCH', modalities: ['MR'], deidentify: 'trial' },
        ],
      },
      devices: {
        viewer,
        research: { aeTitle: 'RESEARCH', address: { host: '127.0.0.1', port: research.port } },
      },
      secrets: { trial: { key: KEY } },
    });
  });
  afterAll(async () => {
    await site?.stop();
    research?.stop();
  });
  const hospital = hospitalAt(() => site);
  const { arrive, stored, change, verified, command } = administrator(hospital);
  const identifiers = (dataSet) =>
    [Tag.PatientID, Tag.StudyInstanceUID, Tag.SOPInstanceUID, Tag.StudyDate, Tag.PatientSex].map(
      (tag) => dataSet.string(tag),
    );
  const received = (count: number) =>
    waitFor(
      'the copies',
      () => research.received.length >= count && research.received.map((one) => one.dataSet),
    );

  it('gives the same copy by a rule, by an export and by the file command, with no former name in it', async () => {
    const { id, uid, images } = newStudy([1], {
      Modality: 'MR',
      InstitutionName: 'GENERAL HOSPITAL',
    });
    const burnedIn = newStudy([1], {
      PatientID: id,
      StudyInstanceUID: uid,
      Modality: 'MR',
      BurnedInAnnotation: 'YES',
    }).images[0];
    await arrive(burnedIn, images[0]);
    const [forwarded] = await received(1);
    await hospital.hl7(adt('A08', jane(id, { 5: 'POE^JANE' })));
    await hospital.filed(images[0], id, 'POE^JANE');
    await verified(images[0]);

    const zip = join(temporaryDirectory(), 'study.zip');
    const { stderr } = await gantry([
      'archive',
      'export',
      uid,
      zip,
      '--deidentify',
      'trial',
      '--data',
      site.data,
    ]);
    expect(stderr).toContain('1 held back: it declares burned-in text');
    const unpacked = temporaryDirectory();
    await python('import sys, zipfile\nzipfile.ZipFile(sys.argv[1]).extractall(sys.argv[2])', [
      zip,
      unpacked,
    ]);
    const exported = filesBelow(unpacked).filter((path) => !path.endsWith('DICOMDIR'));
    const { files } = await cleanFiles(
      saveImage(temporaryDirectory(), images[0]),
      '--issuer',
      'GEN',
      '--dates',
      'shift',
      '--keep-patient-characteristics',
    );
    const copies = [...exported, ...files].map((path) =>
      identifiers(readDicom(readFileSync(path)).dataSet),
    );
    expect(copies).toEqual([identifiers(forwarded), identifiers(forwarded)]);
    for (const path of filesBelow(unpacked))
      for (const secret of [id, uid, uidOf(images[0]), 'JANE', '19800101', '20240102', 'GENERAL'])
        expect(path + readFileSync(path, 'latin1'), secret).not.toContain(secret);
    expect(research.received).toHaveLength(1);
    expect(
      (await site.json(`/archive/v1/forwards?studyInstanceUid=${uid}`)).forwards,
    ).toMatchObject([
      { state: 'failed', instances: 1, error: expect.stringContaining('burned-in') },
    ]);

    // The note of a rejection goes out de-identified too, and names the copy.
    await change('reject', {
      studyInstanceUid: uid,
      title: 'quality',
      sopInstanceUids: [uidOf(images[0])],
    });
    const note = (await received(2)).find((one) => one.string(Tag.SOPClassUID) === KEY_OBJECTS);
    const named = note
      .item(Tag.ContentSequence)
      .item(Tag.ReferencedSOPSequence)
      .string(Tag.ReferencedSOPInstanceUID);
    expect([note.string(Tag.PatientID), named]).toEqual([
      forwarded.string(Tag.PatientID),
      uidOf(forwarded),
    ]);
  });

  it('never sends a name to a destination that a rule de-identifies for', async () => {
    research.reset();
    await command('send', (await stored([1])).uid, '--to', 'RESEARCH');
    expect((await received(1))[0].string(Tag.PatientIdentityRemoved)).toBe('YES');
  });

  it('serves WADO-RS by the options of the project, and refuses what it cannot clean', async () => {
    const { uid, images } = await stored([1], {
      SOPClassUID: SopClass.UltrasoundImageStorage,
      Modality: 'US',
    });
    const get = (path: string, accept = 'multipart/related; type="application/dicom"') =>
      site.fetch(`/dicomweb/studies/${uid}${path}`, accepting(accept));
    const [{ body }] = await partsOf(await get('?deidentify=teaching'));
    expect(identifiers(readDicom(body).dataSet)).toEqual([
      expect.stringMatching(/^\w{20}$/),
      uid,
      uidOf(images[0]),
      undefined,
      undefined,
    ]);
    const refused = [
      await get('?deidentify=trial'),
      await get(`?deidentify=${newId()}`),
      await get('/metadata?deidentify=teaching', '*/*'),
    ];
    expect(refused.map(({ status }) => status)).toEqual([406, 400, 400]);
  });
});
