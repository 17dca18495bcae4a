import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DataSet, Tag, toDicomJson } from '../index.ts';
import { dataSetXml, readDicomXml } from './index.ts';

const wrap = (members) => `<data-set xfer="1.2.840.10008.1.2.1">${members}</data-set>`;
const read = (xml, options) => readDicomXml(Buffer.from(xml), options).dataSet;
const patient = (name) => wrap(`<element tag="0010,0010" vr="PN">${name}</element>`);

const word = fc
  .string({ unit: 'grapheme', maxLength: 6 })
  .map((text) => `a${text.replaceAll('\\', '')}z`);
const attributes = fc.letrec((tie) => ({
  item: fc.record(
    {
      OtherPatientNames: fc.array(word, { maxLength: 3 }),
      ImageComments: fc
        .array(fc.oneof(word, fc.constantFrom('\r\n', ' ', '\\', '\t')))
        .map((parts) => parts.join('')),
      DiffusionGradientOrientation: fc.array(fc.double(), { maxLength: 3 }),
      GraphicData: fc.array(
        fc.float({ noNaN: true }).filter((value) => value !== 0),
        { maxLength: 4 },
      ),
      ReferencedWaveformChannels: fc.array(fc.nat(0xffff), { maxLength: 4 }),
      FrameIncrementPointer: fc.array(fc.nat(0x7fffffff), { maxLength: 2 }),
      EncapsulatedDocument: fc.uint8Array({ maxLength: 9 }),
      RedPaletteColorLookupTableData: fc.uint8Array({ maxLength: 9 }),
      ContentSequence: fc.oneof(
        { maxDepth: 2 },
        fc.constant([]),
        fc.array(tie('item'), { maxLength: 2 }),
      ),
    },
    { requiredKeys: [] },
  ),
})).item;

describe("DCMTK's XML", () => {
  it('reads back to the same values, in hex and in Base64', () => {
    fc.assert(
      fc.property(attributes, fc.constantFrom('hex', 'base64'), (values, binary) => {
        const dataSet = DataSet.of(values);
        const xml = dataSetXml(dataSet, { binary });
        expect(toDicomJson(read(xml, { validate: true }))).toEqual(toDicomJson(dataSet));
      }),
    );
  });

  it.each([
    ['UTF-8 with a byte order mark', Buffer.from(`\uFEFF${patient('TÉST')}`)],
    ['UTF-16', Buffer.from(`\uFEFF${patient('TÉST')}`, 'utf16le')],
    [
      'Latin-1',
      Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${patient('TÉST')}`, 'latin1'),
    ],
    ['gzip', gzipSync(patient('TÉST'))],
    ['an indented value', patient('\r\n  T&#201;ST\r\n')],
  ])('reads %s', (_, xml) => {
    expect(read(xml).string(Tag.PatientName)).toBe('TÉST');
  });

  it.each([
    ['undeclared Latin-1', Buffer.from(patient('TÉST'), 'latin1'), /line 1 is not valid utf-8/],
    [
      'UTF-8 declared as Latin-1',
      `<?xml version="1.0" encoding="ISO-8859-1"?>${patient('TÉST')}`,
      /but is UTF-8/,
    ],
    ['a tag twice', wrap('<element tag="0010,0020" vr="LO"/>'.repeat(2)), /PatientID occurs twice/],
    [
      'a number out of range',
      wrap('<element tag="0028,0010" vr="US">65536</element>'),
      /not a valid US/,
    ],
    [
      'bad hex',
      wrap('<element tag="7fe0,0010" vr="OB">00\\zz</element>'),
      /value 2 is not 2 hex digits/,
    ],
    [
      'bad Base64',
      wrap('<element tag="7fe0,0010" vr="OB" binary="base64">a*b</element>'),
      /not Base64/,
    ],
    ['a misspelt element', wrap('<elemnt tag="0010,0020" vr="LO"/>'), /<elemnt>/],
    [
      'endless nesting',
      wrap('<sequence tag="0040,a730"><item>'.repeat(200)),
      /nested more than 256/,
    ],
  ])('refuses %s', (_, xml, message) => {
    expect(() => read(xml)).toThrow(message);
  });

  it.each([
    `<!DOCTYPE data-set [<!ENTITY name SYSTEM "${import.meta.url}">]>`,
    '<!DOCTYPE data-set [<!ENTITY a "aaaa"><!ENTITY name "&a;&a;&a;">]>',
  ])('resolves no entity of %#', (documentType) => {
    expect(() => read(documentType + patient('&name;'))).toThrow(/entities are never resolved/);
  });

  it('reads a file value only with a reader from the caller', () => {
    const xml = wrap('<element tag="7fe0,0010" vr="OW" binary="file">pixels.raw</element>');
    expect(() => read(xml)).toThrow(/only allowed on the command line/);
    expect(
      read(xml, { readFile: (path) => Buffer.from(path) })
        .bytes(Tag.PixelData)
        .toString(),
    ).toBe('pixels.raw');
  });

  it.each([
    ['0018,0050', 'DS', '1,5'],
    ['0010,0030', 'DA', '01/02/1970'],
  ])('warns of %s %s %s, and does not guess', (tag, vr, value) => {
    const warnings = [];
    const dataSet = read(wrap(`<element tag="${tag}" vr="${vr}">${value}</element>`), {
      warn: (message) => warnings.push(message),
    });
    expect(warnings).toEqual([expect.stringContaining(`is not a valid ${vr}`)]);
    expect(dataSet.string(dataSet.elements[0].tag)).toBe(value);
  });

  it('warns that a hidden value stays empty', () => {
    const warnings = [];
    const xml = dataSetXml(DataSet.of({ PixelData: Buffer.alloc(4) }));
    read(xml, { warn: (message) => warnings.push(message) });
    expect(warnings).toEqual(['line 2: the XML lacks the value of 7fe0,0010, so it stays empty']);
  });
});
