import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DataSet, readDicom, SopClass, Tag, TransferSyntax } from '../index.ts';
import { Dicomdir, referencedFiles } from './index.ts';
import { readRecordTree } from './record-tree.ts';

const image = (patient, study, series, instance, more = {}) => ({
  transferSyntax: TransferSyntax.ExplicitVRLittleEndian,
  dataSet: DataSet.of({
    ...{
      SOPClassUID: SopClass.CTImageStorage,
      Modality: 'CT',
      PatientName: 'TEST^ALPHA',
      PatientID: `P${patient}`,
    },
    ...{ StudyInstanceUID: `1.${study}`, StudyID: '1', StudyDate: '20200101', StudyTime: '12' },
    ...{
      SeriesInstanceUID: `2.${series}`,
      SeriesNumber: 1,
      SOPInstanceUID: `3.${instance}`,
      InstanceNumber: 1,
    },
    ...more,
  }),
});

const treeOf = (dicomdir) => readRecordTree(readDicom(dicomdir.write()).dataSet);
const IDENTITIES = [
  Tag.PatientID,
  Tag.StudyInstanceUID,
  Tag.SeriesInstanceUID,
  Tag.ReferencedFileID,
];

function paths(records, depth = 0) {
  return records.flatMap(({ item, children }) => {
    const own = item.text(IDENTITIES[depth]);
    return depth === 3 ? [own] : paths(children, depth + 1).map((rest) => `${own} ${rest}`);
  });
}

describe('a DICOMDIR', () => {
  it('leads from each patient, study and series to its files, however it was built', () => {
    const places = fc.array(fc.tuple(fc.nat(2), fc.nat(2), fc.nat(2)), { maxLength: 12 });
    const encoding = fc.record({
      lengths: fc.constantFrom('defined', 'undefined'),
      groupLengths: fc.constantFrom('create', 'remove'),
    });
    fc.assert(
      fc.property(places, fc.nat(12), encoding, (all, reopenAt, options) => {
        let dicomdir = new Dicomdir();
        for (const [index, place] of all.entries()) {
          if (index === reopenAt) dicomdir = new Dicomdir({}, readDicom(dicomdir.write(options)));
          dicomdir.add(image(...place, index), ['DICOM', `F${index}`]);
        }
        const expected = all.map(([a, b, c], index) => `P${a} 1.${b} 2.${c} DICOM\\F${index}`);
        expect(paths(treeOf(dicomdir)).sort()).toEqual(expected.sort());
      }),
      { numRuns: 40 },
    );
  });

  it('is unchanged by a file that it refuses', () => {
    const dicomdir = new Dicomdir();
    expect(() => dicomdir.add(image(1, 1, 1, 1, { InstanceNumber: null }), ['A'])).toThrow(
      /InstanceNumber is missing/,
    );
    expect(() => dicomdir.add(image(1, 1, 1, 1), ['a.dcm'])).toThrow(/1 to 8 of A-Z/);
    expect(treeOf(dicomdir)).toEqual([]);
  });

  it('never files an image without a patient ID under a namesake who has one', () => {
    const dicomdir = new Dicomdir({ invent: true });
    dicomdir.add(image(1, 1, 1, 1), ['A']);
    dicomdir.add(image(0, 2, 2, 2, { PatientID: null }), ['B']);
    dicomdir.add(image(0, 2, 2, 3, { PatientID: null }), ['C']);
    expect(paths(treeOf(dicomdir))).toEqual([
      'P1 1.1 2.1 A',
      'GANTRYPAT000001 1.2 2.2 B',
      'GANTRYPAT000001 1.2 2.2 C',
    ]);
  });

  it('warns of, refuses or separates two names with one patient ID', () => {
    const build = (options) => {
      const dicomdir = new Dicomdir(options);
      dicomdir.add(image(1, 1, 1, 1), ['A']);
      dicomdir.add(image(1, 2, 2, 2, { PatientName: 'TEST^BETA' }), ['B']);
      return treeOf(dicomdir).map(
        ({ item }) => `${item.text(Tag.PatientID)} ${item.text(Tag.PatientName)}`,
      );
    };
    const warnings = [];
    expect(build({ warn: (message) => warnings.push(message) })).toEqual(['P1 TEST^ALPHA']);
    expect(warnings).toEqual(['(0010,0010) PatientName differs from that of the PATIENT record']);
    expect(() => build({ inconsistency: 'refuse' })).toThrow(/differs/);
    expect(build({ separatePatients: true })).toEqual([
      'P1 TEST^ALPHA',
      'GANTRYPAT000001 TEST^BETA',
    ]);
    expect(build({ update: true })).toEqual(['P1 TEST^BETA']);
  });

  it('keeps each name in its own character set', () => {
    const dicomdir = new Dicomdir();
    dicomdir.add(image(1, 1, 1, 1, { SpecificCharacterSet: 'ISO_IR 144', PatientName: 'ТЕСТ' }), [
      'A',
    ]);
    dicomdir.add(image(2, 2, 2, 2, { SpecificCharacterSet: 'ISO_IR 100', PatientName: 'TÉST' }), [
      'B',
    ]);
    expect(treeOf(dicomdir).map(({ item }) => item.text(Tag.PatientName))).toEqual([
      'ТЕСТ',
      'TÉST',
    ]);
  });

  it('refuses offsets that loop, and paths that leave the file-set', () => {
    const dicomdir = new Dicomdir();
    dicomdir.add(image(1, 1, 1, 1), ['A']);
    const file = readDicom(dicomdir.write());
    const records = file.dataSet.items(Tag.DirectoryRecordSequence);
    records[3]
      .set(Tag.OffsetOfTheNextDirectoryRecord, records[0].offset)
      .set(Tag.ReferencedFileID, ['..', 'A']);
    expect(() => new Dicomdir({}, file)).toThrow(/damaged/);
    expect(() => referencedFiles(file.dataSet)).toThrow(/outside the file-set/);
  });
});
