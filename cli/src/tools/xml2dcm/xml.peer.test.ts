import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { DataSet, readDicom, Tag, toDicomJson } from '@gantry/dicom';
import { tidy } from '@gantry/dicom/dump';
import { describe, expect, it } from 'vitest';
import { run as dcm2xml } from '../dcm2xml/main.ts';
import {
  both,
  elementsOf,
  insideOk,
  outsideOk,
  sampleFiles,
  scratch,
  words,
} from '../testing/dcmtk.ts';
import { everyVr } from '../testing/every-vr.ts';
import { runTool } from '../testing/run-tool.ts';
import { run as xml2dcm } from './main.ts';

const samples = await sampleFiles();
const { path, put } = scratch();
const [xml, ours, theirs] = ['x.xml', 'ours', 'theirs'].map(path);
const generated = put('vr.dcm', everyVr());
const chosen =
  /CT_small|MR_small_(bigendian|implicit|RLE)|rtplan\.|test-SR|JPEG2000\.|nested_priv|chr(Fren|Greek|Russ|Arab|X1)\./;
const files = [generated, ...samples.all.filter((file) => chosen.test(file))].map((file) => [
  basename(file),
  file,
]);

describe('dcm2xml', () => {
  it.each(files)('writes what DCMTK writes for %s', async (_, file) => {
    const [mine, other] = await both('dcm2xml', dcm2xml, ['+Wb', '+M', file]);
    expect(mine).toEqual(other);
  });

  it.each(['', '+Xn +Xd -Wn', '+Wb +Eb', '-nat +Xn'])(
    'writes what DCMTK writes with "%s"',
    async (options) => {
      const [mine, other] = await both(
        'dcm2xml',
        dcm2xml,
        [...words(options), generated],
        (line) => !line.includes('uuid'),
      );
      expect(mine).toEqual(other);
    },
  );

  it('embeds a DTD that DCMTK can validate against', async () => {
    await insideOk(dcm2xml, ['+Xe', '+Xn', samples.named('rtplan.dcm'), xml]);
    expect(() => outsideOk('xml2dcm', ['+Vd', '+Vn', xml, theirs])).not.toThrow();
  });

  it('needs to be told an undeclared character set', async () => {
    const file = put(
      'undeclared',
      Buffer.from('08001800554904003132330010001000504e0200c941', 'hex'),
    );
    expect((await both('dcm2xml', dcm2xml, [file])).map(({ code }) => code)).toEqual([3, 3]);
    expect((await runTool(dcm2xml, ['+Ca', 'latin-1', '+U8', file])).stdout).toContain('>ÉA<');
  });
});

describe('xml2dcm', () => {
  it.each(files)(
    "makes the same elements as DCMTK's from each other's XML of %s",
    async (name, file) => {
      const options = name.length % 2 ? ['+Wb', '+M', '+Eb'] : ['+Wb', '+M'];
      outsideOk('dcm2xml', [...options, file, xml]);
      await insideOk(xml2dcm, ['+Vd', '-p', xml, ours]);
      await insideOk(dcm2xml, [...options, file, xml]);
      outsideOk('xml2dcm', [xml, theirs]);
      // DCMTK prints and parses the last digits of a double inexactly.
      const rounded = (line) =>
        line.includes(') FD ')
          ? line.replace(/[\d.]{16,}/g, (text) => Number(text).toPrecision(14))
          : line;
      expect(elementsOf(ours).map(rounded)).toEqual(elementsOf(theirs).map(rounded));
    },
  );

  it("gives back the values of all of pydicom's sound files, in every character set", async () => {
    const unreadable = /truncated|no_meta\.|SC_rgb_jpeg\.|meta_missing|badVR|UN_seq/;
    const valuesOf = (bytes) => {
      const { dataSet } = readDicom(bytes, { privateDictionary: true });
      for (const [{ tag }, owner] of [...dataSet.walk()])
        if (tag === Tag.SpecificCharacterSet || tag % 0x10000 === 0) owner.delete(tag);
      tidy(dataSet, true, () => {});
      if (dataSet.fragments()) dataSet.setFragments(Tag.PixelData, dataSet.fragments());
      return toDicomJson(dataSet);
    };
    for (const file of samples.all.filter(
      (one) => !unreadable.test(one) && statSync(one).size < 50_000,
    )) {
      await insideOk(dcm2xml, ['+Wb', '+M', '+Eb', '+Ca', 'latin-1', file, xml]);
      expect(valuesOf(await insideOk(xml2dcm, ['-e', xml, '-'])), basename(file)).toEqual(
        valuesOf(readFileSync(file)),
      );
    }
  });

  it('reads a value from a file, as DCMTK does', async () => {
    const raw = put('pixels.raw', 'abcd');
    put(
      'x.xml',
      `<data-set xfer="1.2.840.10008.1.2.2"><element tag="7fe0,0010" vr="OW" binary="file">${raw}</element></data-set>`,
    );
    outsideOk('xml2dcm', ['-F', xml, theirs]);
    expect(await insideOk(xml2dcm, ['-F', xml, '-'])).toEqual(readFileSync(theirs));
  });

  it('generates the UIDs that are missing, or all', async () => {
    await insideOk(dcm2xml, [put('one', DataSet.of({ SOPInstanceUID: '1.2' })), xml]);
    const uids = async (...options) => {
      const { meta, dataSet } = readDicom(await insideOk(xml2dcm, [...options, xml, '-']));
      return [
        meta.string(Tag.MediaStorageSOPInstanceUID),
        dataSet.string(Tag.SOPInstanceUID),
        dataSet.string(Tag.StudyInstanceUID),
      ];
    };
    const fresh = expect.stringMatching(/^2\.25\./);
    expect(await uids()).toEqual(['1.2', '1.2', undefined]);
    expect(await uids('+Ug')).toEqual(['1.2', '1.2', fresh]);
    expect(await uids('+Ug', '+Uo')).toEqual([fresh, fresh, fresh]);
  });
});
