import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { inflateRawSync } from 'node:zlib';
import {
  collectBytes,
  convertCharacterSet,
  encodingOf,
  fileSource,
  readDicom,
  readHeader,
  streamDicom,
  TransferSyntax,
  toDicomJson,
  writeDicom,
} from '@gantry/dicom';
import { describe, expect, it } from 'vitest';
import { pydicomData, python, temporaryDirectory } from '../support/index.ts';
import { wellFormedFiles } from './pydicom-files.ts';

const files = await wellFormedFiles();
const data = await pydicomData();
const directory = temporaryDirectory();

/** For each pair of files, the tags whose values pydicom finds different. */
async function differences(pairs: [string, string][]) {
  const source = `
import json, sys, warnings, pydicom
warnings.simplefilter("ignore")
def values(path):
    return {
        (index, element.tag): element.value
        for index, element in enumerate(
            e for e in pydicom.dcmread(path, force=True).iterall()
            if e.tag.element and e.tag != 0x00080005 and e.VR != "SQ")
    }
for left, right in json.load(sys.stdin):
    a, b = values(left), values(right)
    for key in a.keys() | b.keys():
        if a.get(key) != b.get(key): print(right, key[1])`;
  return python(source, [], { input: JSON.stringify(pairs) });
}

describe("pydicom's files", () => {
  it('are written back with identical data set bytes, from memory and streamed', async () => {
    expect(files.length).toBeGreaterThan(150);
    for (const path of files) {
      const bytes = readFileSync(path);
      const object = readDicom(bytes);
      // Deflate has many encodings of the same bytes.
      const plain = encodingOf(object.transferSyntax).deflated ? inflateRawSync : Buffer.from;
      const expected = plain(bytes.subarray(object.dataSetOffset));
      const source = await fileSource(path);
      const header = await readHeader(source, { bulkThreshold: 64 });
      const streamed = await collectBytes(streamDicom(header, source, { format: 'dataSet' }));
      expect(plain(writeDicom(object, { format: 'dataSet' })).equals(expected), path).toBe(true);
      expect(plain(streamed).equals(expected), path).toBe(true);
    }
  });

  it.each([
    ['MR_truncated.dcm', '(7FE0,0010) PixelData at offset 1488: the data ends at offset 9630'],
    ['rtplan_truncated.dcm', '(300A,012C) IsocenterPosition at offset 2092'],
  ])('get an error with its offset when truncated, as %s is', (name, message) => {
    expect(() => readDicom(readFileSync(join(data, 'test_files', name)))).toThrow(message);
  });

  it('hold the text that pydicom reads, in every character set', async () => {
    const texts = files.filter((path) => path.includes('charset_files'));
    const source = `
import json, sys, pydicom
print(json.dumps([pydicom.dcmread(p).to_json_dict() for p in sys.argv[1:]]))`;
    const expected = JSON.parse(await python(source, texts));
    const text = (json) =>
      Object.keys(json)
        .sort()
        .filter((tag) => /^...[02468ACE]/.test(tag) && /PN|LO|SH|LT|ST|SQ/.test(json[tag].vr))
        .flatMap((tag) => json[tag].Value?.map((v) => (json[tag].vr === 'SQ' ? text(v) : v)) ?? []);
    expect(texts.length).toBeGreaterThan(15);
    for (const [index, path] of texts.entries()) {
      const json = toDicomJson(readDicom(readFileSync(path)).dataSet);
      expect(text(json), path).toEqual(text(expected[index]));
    }
  });

  it('keep their text, for pydicom, through UTF-8 and back', async () => {
    const pairs = files
      .filter((path) => /charset_files(?!.*SQEncoding\.)/.test(path))
      .map((path): [string, string] => {
        const object = readDicom(readFileSync(path));
        const term = object.dataSet.text(0x00080005) ?? '';
        convertCharacterSet(convertCharacterSet(object.dataSet, 'ISO_IR 192'), term, 'error');
        const copy = join(directory, basename(path));
        writeFileSync(copy, writeDicom(object));
        return [path, copy];
      });
    expect(await differences(pairs)).toBe('');
  });

  it('keep their values, for pydicom, in another syntax', async () => {
    const conversions = [
      ['MR_small_bigendian.dcm', 'MR_small_implicit.dcm', TransferSyntax.ImplicitVRLittleEndian],
      ['MR_small_implicit.dcm', 'MR_small_bigendian.dcm', TransferSyntax.ExplicitVRBigEndian],
      ['rtplan.dcm', 'rtplan.dcm', TransferSyntax.DeflatedExplicitVRLittleEndian],
      ['image_dfl.dcm', 'image_dfl.dcm', TransferSyntax.ExplicitVRLittleEndian],
      ['test-SR.dcm', 'test-SR.dcm', TransferSyntax.ExplicitVRBigEndian],
    ];
    const pairs = conversions.map(([from, expected, transferSyntax]): [string, string] => {
      const object = readDicom(readFileSync(join(data, 'test_files', from)));
      writeFileSync(join(directory, from), writeDicom(object, { transferSyntax }));
      return [join(data, 'test_files', expected), join(directory, from)];
    });
    expect(await differences(pairs)).toBe('');
  });
});
