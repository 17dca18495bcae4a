import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  DataSet,
  readDataSet,
  SopClass,
  Tag,
  TransferSyntax,
  vrOf,
  writeDataSet,
} from '../index.ts';
import { code, item, refer, report, richReport, text } from '../sr/testing/reports.ts';
import { dataSets } from '../testing/arbitraries.ts';
import { deidentify, reasonToHoldBack } from './index.ts';
import { basicProfile } from './table.ts';

const EXPLICIT = TransferSyntax.ExplicitVRLittleEndian;
const basic = {
  key: Buffer.from('the key of one project'),
  ...{
    dates: 'Remove',
    keepPatientCharacteristics: false,
    keepUids: false,
    burnedInText: 'HoldBack',
  },
};
const clean = (attributes, options = {}, issuer = '') =>
  deidentify(
    attributes instanceof DataSet ? attributes : DataSet.of(attributes),
    { ...basic, ...options },
    issuer,
  );
const bytesOf = (dataSet) => Buffer.from(writeDataSet(dataSet, EXPLICIT));

describe('marked values in every attribute of the table', () => {
  const marks = {
    AS: '077Y',
    DA: '19770707',
    DT: '19770707070707',
    TM: '070707',
    DS: '77077',
    IS: '77077',
    UI: '2.25.77077',
    US: 0x4d4d,
  };
  const markOf = (vr) =>
    vr === 'SQ'
      ? [{ CodeMeaning: 'MARKED', ReferencedSOPInstanceUID: marks.UI }]
      : (marks[vr] ?? (/^(O.|UN)$/.test(vr) ? Buffer.from('MARKED..') : 'MARKED'));
  function marked() {
    const dataSet = new DataSet();
    for (const tag of basicProfile.keys())
      if (tag >= 0x0008_0000) dataSet.set(tag, markOf(vrOf(tag)));
    return dataSet;
  }
  const found = (dataSet) =>
    [
      ...new Set(
        bytesOf(dataSet)
          .toString('latin1')
          .match(/MARKED|077Y|19770707|070707|77077\b/g),
      ),
    ].sort();
  const nested = () =>
    marked().assign({ PerFrameFunctionalGroupsSequence: [{ FrameContentSequence: [marked()] }] });

  it.each([
    [{}, []],
    [{ dates: 'Shift' }, ['070707']],
    [{ dates: 'Keep' }, ['070707', '19770707']],
    [{ keepUids: true }, ['77077']],
    [{ keepPatientCharacteristics: true }, ['077Y', '77077', 'MARKED']],
  ])('leave with %j only %j', (options, left) => {
    expect(found(nested())).toHaveLength(5);
    expect(found(clean(nested(), options))).toEqual(left);
  });

  it('leave only the characteristics with that option', () => {
    const output = clean(marked(), { keepPatientCharacteristics: true });
    for (const keyword of [
      'PatientAge',
      'PatientSex',
      'PatientSexNeutered',
      'PatientSize',
      'PatientWeight',
      'EthnicGroup',
      'SmokingStatus',
      'PregnancyStatus',
      'SelectorASValue',
    ])
      expect(output.delete(Tag[keyword]), keyword).toBe(true);
    expect(found(output)).toEqual([]);
  });

  it('are found in Implicit VR too', () => {
    const implicit = TransferSyntax.ImplicitVRLittleEndian;
    expect(found(clean(readDataSet(writeDataSet(nested(), implicit), implicit)))).toEqual([]);
  });
});

it('removes private elements, overlays and curves at any depth, and keeps the image', () => {
  const secrets = () =>
    new DataSet()
      .set(0x0009_0010, 'MARKED', 'LO')
      .set(0x0009_1001, 'MARKED', 'LO')
      .set(0x6002_4000, 'MARKED', 'LT')
      .set(0x5000_0022, 'MARKED', 'LO');
  const PixelData = Buffer.from('pixels');
  const output = clean(
    secrets().assign({ SliceThickness: 2.5, PixelData, VOILUTSequence: [secrets()] }),
  );
  expect(bytesOf(output).includes('MARKED')).toBe(false);
  expect([output.number(Tag.SliceThickness), output.bytes(Tag.PixelData)]).toEqual([
    2.5,
    PixelData,
  ]);
  expect(output.string(Tag.PatientIdentityRemoved)).toBe('YES');
});

it("replaces a report's text, names and local codes, and keeps its structure", () => {
  const finding = [{ CodeValue: '121071', CodingSchemeDesignator: 'DCM', CodeMeaning: 'Finding' }];
  const output = clean(
    report([
      text('MARKED', 'MARKED has a cough', 'CONTAINS', [
        item('PNAME', 'Seen by', { PersonName: 'MARKED^B' }),
      ]),
      item('CODE', 'Kind', {
        ConceptNameCodeSequence: finding,
        ConceptCodeSequence: code('MARKED', 'MARKED'),
      }),
    ]),
  );
  expect(bytesOf(output).includes('MARKED')).toBe(false);
  const [first, second] = output.items(Tag.ContentSequence);
  expect([first.string(Tag.ValueType), first.items(Tag.ContentSequence).length]).toEqual([
    'TEXT',
    1,
  ]);
  expect(second.item(Tag.ConceptNameCodeSequence).string(Tag.CodeMeaning)).toBe('Finding');
  expect(bytesOf(clean(richReport())).includes('forty characters')).toBe(false);
});

describe('for one key', () => {
  const image = {
    PatientID: '1',
    SOPClassUID: SopClass.CTImageStorage,
    SOPInstanceUID: '1.2.3',
    StudyDate: '20240301',
  };
  const values = (dataSet) =>
    [Tag.PatientID, Tag.SOPInstanceUID, Tag.StudyDate].map((tag) => dataSet.string(tag));

  it('pseudonyms, UIDs and shifts never change, and differ from those of another key', () => {
    const own = values(clean(image, { dates: 'Shift' }));
    expect(own).toMatchInlineSnapshot(`
      [
        "E7BEDA063A19D260C651",
        "2.25.158287603801794724488527369513303354536",
        "20230313",
      ]
    `);
    const others = values(clean(image, { dates: 'Shift', key: Buffer.from('the key of another') }));
    expect(others.filter((value) => own.includes(value))).toEqual([]);
  });

  it('references and intervals hold', () => {
    const later = {
      ...image,
      SOPInstanceUID: '1.2.4',
      StudyDate: '20240311',
      AcquisitionDateTime: '20240311101500',
      SourceImageSequence: refer(image.SOPClassUID, '1.2.3'),
    };
    const [one, other] = [image, later].map((attributes) => clean(attributes, { dates: 'Shift' }));
    const day = (dataSet) =>
      Date.parse(dataSet.string(Tag.StudyDate).replace(/(....)(..)/, '$1-$2-')) / 86_400_000;
    expect(day(other) - day(one)).toBe(10);
    expect(other.string(Tag.AcquisitionDateTime)).toBe(`${other.string(Tag.StudyDate)}101500`);
    const reference = other.item(Tag.SourceImageSequence);
    expect(
      [Tag.ReferencedSOPClassUID, Tag.ReferencedSOPInstanceUID].map((tag) => reference.string(tag)),
    ).toEqual([image.SOPClassUID, one.string(Tag.SOPInstanceUID)]);
  });

  it('the same ID of two issuers is two people', () => {
    const of = (IssuerOfPatientID, issuer) =>
      clean({ ...image, IssuerOfPatientID }, {}, issuer).string(Tag.PatientID);
    expect(of('A')).not.toBe(of('B'));
    expect(of('A')).toBe(of(undefined, 'A'));
  });
});

it('gives no birth date with any option, and no age above 90', () => {
  const output = clean(
    { PatientBirthDate: '19200101', PatientAge: '104Y' },
    { dates: 'Keep', keepPatientCharacteristics: true },
  );
  expect([output.string(Tag.PatientBirthDate), output.string(Tag.PatientAge)]).toEqual([
    undefined,
    '090Y',
  ]);
});

it('gives, for any data set, one that can be written and has no private element', () => {
  const hasPrivate = (dataSet) =>
    dataSet.elements.some((one) => one.tag & 0x1_0000 || one.items?.some(hasPrivate));
  fc.assert(
    fc.property(dataSets, fc.constantFrom('Remove', 'Shift', 'Keep'), (dataSet, dates) => {
      const before = bytesOf(dataSet);
      expect(hasPrivate(readDataSet(bytesOf(clean(dataSet, { dates })), EXPLICIT))).toBe(false);
      expect(bytesOf(dataSet)).toEqual(before);
    }),
    { seed: 17 },
  );
});

const ultrasound = { SOPClassUID: SopClass.UltrasoundImageStorage, Modality: 'US' };

it.each([
  [{}, undefined],
  [{ BurnedInAnnotation: 'YES' }, 'declares'],
  [ultrasound, 'US'],
  [{ ...ultrasound, BurnedInAnnotation: 'NO' }, undefined],
  [{ SOPClassUID: SopClass.SecondaryCaptureImageStorage }, 'secondary capture'],
  [{ ImageType: ['DERIVED', 'SECONDARY', 'SCREEN SAVE'] }, 'screen'],
  [{ SOPClassUID: '1.2.3' }, 'not known'],
  [{ SOPClassUID: SopClass.EncapsulatedPDFStorage, BurnedInAnnotation: 'NO' }, 'document'],
])('holds back %j: %s', (attributes, cause) => {
  const dataSet = DataSet.of({
    SOPClassUID: SopClass.CTImageStorage,
    Modality: 'CT',
    ...attributes,
  });
  expect(reasonToHoldBack(dataSet, basic)).toEqual(cause && expect.stringContaining(cause));
  expect(reasonToHoldBack(dataSet, { burnedInText: 'Allow' }) !== undefined).toBe(
    cause === 'document',
  );
});
