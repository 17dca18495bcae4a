import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { generateUid, readDicom, Tag, writeDicom } from '@gantry/dicom';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { wellFormedFiles } from '../dicom/pydicom-files.ts';
import {
  peer,
  pydicomData,
  pythonPath,
  run,
  runOk,
  startSite,
  type TestSite,
  temporaryDirectory,
  waitFor,
} from '../support/index.ts';
import { indexed, retrieveFile, uidOf } from './images.ts';

const codecs = ['RLE', 'JPEGLossless', 'JPEGLS', 'JPEG2000'];
const directory = temporaryDirectory();
let site: TestSite;

beforeAll(async () => {
  const compression = codecs.map((codec) => ({ when: { callingAeTitles: [codec] }, codec }));
  // Many samples are one instance in several encodings.
  site = await startSite({ spec: { storage: { differingDuplicates: 'Replace', compression } } });
});
afterAll(() => site?.stop());

/** Proposes the file's own syntax alone, so that storescu sends it as it is. */
function storescu(path, { dataSet, transferSyntax }, from = 'STORESCU') {
  const profile = join(directory, 'storescu.cfg');
  const lines = [
    ...['[[TransferSyntaxes]]', '[Own]', `TransferSyntax1 = ${transferSyntax}`],
    ...[
      '[[PresentationContexts]]',
      '[Own]',
      `PresentationContext1 = ${dataSet.string(Tag.SOPClassUID)}\\Own`,
    ],
    ...['[[Profiles]]', '[Own]', 'PresentationContexts = Own'],
  ];
  writeFileSync(profile, `${lines.join('\n')}\n`);
  const archive = [
    '-aet',
    from,
    '-aec',
    'GANTRY',
    '127.0.0.1',
    String(site.endpoints.storage.port),
  ];
  return run(peer('storescu'), ['-v', '-xf', profile, 'Own', ...archive, path]);
}

async function pairFor(path, dataSet) {
  const retrieved = join(directory, generateUid());
  writeFileSync(retrieved, await retrieveFile(site, dataSet));
  return [path, retrieved];
}

async function differences(pairs, ...options) {
  const script = join(import.meta.dirname, 'samples.py');
  return JSON.parse(
    (await runOk(pythonPath, [script, ...options], { input: JSON.stringify(pairs) })).stdout,
  );
}

it("stores each of pydicom's samples that storescu can send, and gives back every element", {
  timeout: 300_000,
}, async () => {
  const pairs = [];
  const failures = {};
  // The studies of the DICOMDIR samples are many files of a few kinds.
  for (const path of (await wellFormedFiles()).filter((it) => !it.includes('dicomdirtests'))) {
    const object = readDicom(readFileSync(path));
    if (!uidOf(object.dataSet)) continue;
    // The same image in another encoding is a duplicate, so other content takes the last one's place first.
    if (await indexed(site, object.dataSet)) {
      const other = join(directory, 'other.dcm');
      writeFileSync(
        other,
        writeDicom({ ...object, dataSet: object.dataSet.clone().set(Tag.ImageComments, path) }),
      );
      await storescu(other, object);
    }
    const { stdout, stderr } = await storescu(path, object);
    const [, answer] = /Received Store Response \((.*)\)/.exec(stdout + stderr) ?? [];
    // storescu cannot find the UIDs of two files.
    if (stderr.includes('DIMSE Inappropriate data')) continue;
    if (answer !== 'Success') failures[basename(path)] = answer;
    else if (!(await indexed(site, object.dataSet))) failures[basename(path)] = 'not shown';
    else pairs.push(await pairFor(path, object.dataSet));
  }
  expect(failures).toEqual({});
  expect(pairs.length).toBeGreaterThan(80);
  expect(await differences(pairs)).toEqual({});
});

it('compresses to the pixels that pydicom decodes from the original', async () => {
  const pairs = [];
  for (const codec of codecs) {
    const object = readDicom(readFileSync(join(await pydicomData(), 'test_files', 'CT_small.dcm')));
    object.dataSet.set(Tag.SOPInstanceUID, generateUid());
    const path = join(directory, `${codec}.dcm`);
    writeFileSync(path, writeDicom(object));
    await storescu(path, object, codec);
    await waitFor(
      codec,
      async () =>
        (await indexed(site, object.dataSet)).transfer_syntax_uid !== object.transferSyntax,
    );
    pairs.push(await pairFor(path, object.dataSet));
  }
  expect(await differences(pairs, '--decode')).toEqual({});
});
