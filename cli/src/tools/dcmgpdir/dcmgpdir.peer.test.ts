import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { allStorageClasses, readDicom, Tag } from '@gantry/dicom';
import { describe, expect, it } from 'vitest';
import { richReport } from '../../../../packages/dicom/src/sr/testing/reports.ts';
import { python } from '../../../../test/support/peers.ts';
import {
  conformanceErrors,
  elementsOf,
  insideOk,
  outside,
  outsideOk,
  sampleFiles,
  scratch,
  words,
} from '../testing/dcmtk.ts';
import { runTool } from '../testing/run-tool.ts';
import { run } from './main.ts';

const samples = await sampleFiles();
const output = scratch();
const [ours, theirs] = ['OURS', 'THEIRS'].map(output.path);
const recordsOf = (path) => elementsOf(path).filter((line) => !/ up |\(0004,1130\)/.test(line));

/** The instances that pydicom finds by following the offsets. */
async function listed(path) {
  const source =
    'import sys, pydicom.fileset as f\nfor i in f.FileSet(sys.argv[1]): print(i.PatientID, i.path)';
  return (await python(source, [path]))
    .trim()
    .split('\n')
    .map((line) => line.replace(/ .*\//, ' '))
    .sort();
}

function media() {
  const place = scratch();
  const sample = (name) => readFileSync(samples.named(name));
  const files = {
    CT: 'CT_small.dcm',
    MR: 'MR_small.dcm',
    ECG: 'waveform_ecg.dcm',
    RLE: 'SC_rgb_rle.dcm',
    'lower.': 'liver_1frame.dcm',
  };
  for (const [name, source] of Object.entries(files)) place.put(name, sample(source));
  place.put('SR', richReport());
  place.put('README', 'Not DICOM');
  return {
    ...place,
    args: (line) => ['+id', place.directory, '+D', place.path('DICOMDIR'), ...words(line)],
  };
}

describe('dcmgpdir writes the records that DCMTK writes', () => {
  it.each(['', '-e +g +R README'])('for pydicom\'s file-set with "%s"', async (options) => {
    const root = samples.named('dicomdirtests');
    const files = readdirSync(root, { recursive: true })
      .filter((name) => /^\d+\/\w+\/\d+$/.test(name))
      .sort();
    outsideOk('dcmgpdir', [...words(options), '+id', root, '+D', theirs, ...files]);
    await insideOk(run, [...words(options), '+id', root, '+D', ours, ...files]);
    const withoutLengths = (lines) => lines.filter((line) => !line.startsWith('(0004,0000)'));
    expect(files).toHaveLength(31);
    expect(withoutLengths(recordsOf(ours))).toEqual(withoutLengths(recordsOf(theirs)));
    expect(conformanceErrors(ours)).toEqual([]);
  });

  it('for every storage class that DCMTK lists', async () => {
    const place = scratch();
    const day = '20200101';
    const dataSet = richReport().assign({
      ...{
        ImageType: ['A', 'B'],
        ContentLabel: 'L',
        PresentationCreationDate: day,
        PresentationCreationTime: '01',
      },
      ...{
        DoseSummationType: 'PLAN',
        StructureSetLabel: 's',
        RTPlanLabel: 'p',
        UserContentLabel: 'u',
        MIMETypeOfEncapsulatedDocument: 'a/b',
      },
      ...{
        NumberOfFrames: 1,
        Rows: 1,
        Columns: 1,
        DataPointRows: 1,
        DataPointColumns: 1,
        CurveNumber: 1,
        OverlayNumber: 1,
        LUTNumber: 1,
      },
    });
    // The stereometric record of the standard has keys that DCMTK leaves out.
    const classes = allStorageClasses().filter(
      ({ keyword, nonPatient }) => !nonPatient && !/Stereo|Directory/.test(keyword),
    );
    const names = classes.map(({ uid }, index) => {
      place.put(
        `F${index}`,
        dataSet.assign({
          SOPClassUID: uid,
          SOPInstanceUID: `1.2.${index}`,
          InstanceNumber: index + 1,
        }),
      );
      return `F${index}`;
    });
    const options = ['+Nrs', '+id', place.directory];
    outsideOk('dcmgpdir', [...options, '+D', theirs, ...names]);
    const records = (path) =>
      readDicom(readFileSync(path))
        .dataSet.items(Tag.DirectoryRecordSequence)
        .filter((item) => item.has(Tag.ReferencedFileID));
    const describe = (item) =>
      [...item]
        .filter(({ tag }) => tag > Tag.OffsetOfReferencedLowerLevelDirectoryEntity)
        .map(({ tag }) => `${tag.toString(16)} ${item.text(tag)}`)
        .join();
    await insideOk(run, [
      ...options,
      '+D',
      ours,
      ...records(theirs).map((item) => item.text(Tag.ReferencedFileID)),
    ]);
    expect(records(theirs).length).toBeGreaterThan(140);
    expect(records(ours).map(describe).sort()).toEqual(records(theirs).map(describe).sort());
  });
});

describe('dcmgpdir', () => {
  it('lists what it can, and says why not the rest', async () => {
    const { args, path } = media();
    const { code, stderr } = await runTool(run, args('+r'));
    expect(code).toBe(0);
    expect(stderr).toMatch(
      /ECG .*SeriesNumber.*README .*not a DICOM file.*RLE .*not Explicit VR.*lower\. .*A-Z.*4 of 7 files/s,
    );
    expect(await listed(path('DICOMDIR'))).toEqual(['1CT1 CT', '4MR1 MR', 'ID1 SR']);
  });

  it('invents what is missing so that dciodvfy finds no error', async () => {
    const { args, path } = media();
    await insideOk(run, args('+r +I +m -Nxc'));
    expect(recordsOf(path('DICOMDIR')).filter((line) => line.includes('(0004,1500)'))).toHaveLength(
      6,
    );
    expect(conformanceErrors(path('DICOMDIR'))).toEqual([]);
  });

  it('appends to a DICOMDIR of DCMTK, which appends to the result', async () => {
    const { args, path } = media();
    outsideOk('dcmgpdir', args('CT'));
    await insideOk(run, args('+A MR CT'));
    outsideOk('dcmgpdir', args('+A SR'));
    expect(await listed(path('DICOMDIR'))).toEqual(['1CT1 CT', '4MR1 MR', 'ID1 SR']);
    expect(existsSync(path('DICOMDIR.BAK'))).toBe(false);
  });

  it('corrects records only when it updates', async () => {
    const { args, path, put } = media();
    await insideOk(run, args('SR'));
    put('SR', richReport().set(Tag.StudyDescription, 'Corrected'));
    await insideOk(run, args('+A SR'));
    expect(recordsOf(path('DICOMDIR')).join()).not.toContain('Corrected');
    await insideOk(run, args('+U SR'));
    expect(recordsOf(path('DICOMDIR')).join()).toContain('Corrected');
  });

  it.each(['README', '-a CT README', '+A CT', '+F bad_id CT', '-w CT'])(
    'writes nothing and ends as DCMTK does with %s',
    async (line) => {
      const { args, path } = media();
      const { code } = await runTool(run, args(line));
      expect(existsSync(path('DICOMDIR'))).toBe(false);
      expect(code).toBe(outside('dcmgpdir', args(line)).code);
    },
  );
});
