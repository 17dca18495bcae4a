import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  characterSetOf,
  convertCharacterSet,
  DataSet,
  readDataSet,
  Tag,
  TransferSyntax,
  writeDataSet,
} from '../index.ts';
import { hex } from '../testing/arbitraries.ts';

const reread = (dataSet) =>
  readDataSet(writeDataSet(dataSet), TransferSyntax.ExplicitVRLittleEndian);

const alphabets = {
  'ISO_IR 100': 'éÿß',
  'ISO_IR 101': 'Łřő',
  'ISO_IR 109': 'Ħĝ',
  'ISO_IR 110': 'Ķų',
  'ISO_IR 144': 'Жя',
  'ISO_IR 127': 'قب',
  'ISO_IR 126': 'Δς',
  'ISO_IR 138': 'שר',
  'ISO_IR 148': 'ğİ',
  'ISO_IR 203': '€œ',
  'ISO_IR 166': 'กข',
  'ISO_IR 13': 'ﾔﾏ',
  'ISO_IR 192': '山😀',
  GBK: '王乗丂',
  GB18030: '王乗ß😀',
  '\\ISO 2022 IR 58': '张小',
  '\\ISO 2022 IR 149': '홍洪',
  'ISO 2022 IR 13\\ISO 2022 IR 87\\ISO 2022 IR 159': 'ﾔ山ま倍丂',
  'ISO 2022 IR 100\\ISO 2022 IR 144\\ISO 2022 IR 126\\ISO 2022 IR 149': 'éЖΔ홍',
};

describe('character sets', () => {
  // The examples of PS3.5 annexes H, I and J.
  it.each([
    [
      '\\ISO 2022 IR 87',
      'Yamada^Tarou=山田^太郎=やまだ^たろう',
      `59616d6164615e5461726f753d 1b2442 3b334544 1b2842 5e 1b2442 42404f3a 1b2842 3d
       1b2442 2464245e2440 1b2842 5e 1b2442 243f246d2426 1b2842`,
    ],
    [
      'ISO 2022 IR 13\\ISO 2022 IR 87',
      'ﾔﾏﾀﾞ^ﾀﾛｳ=山田^太郎',
      'd4cfc0de5ec0dbb33d 1b2442 3b334544 1b284a 5e 1b2442 42404f3a 1b284a',
    ],
    [
      '\\ISO 2022 IR 149',
      'Hong^Gildong=洪^吉洞',
      '486f6e675e47696c646f6e673d 1b242943 fbf3 5e 1b242943 d1ced4d7',
    ],
    ['GB18030', 'Wang=王^小东', '57616e673d cdf5 5e d0a1b6ab'],
  ])('reads and writes a name in %s', (term, name, bytes) => {
    expect(characterSetOf(term).encode(name, 'PN')).toEqual(hex(bytes));
    expect(characterSetOf(term).decode(hex(bytes), 'PN')).toBe(name);
  });

  it.each(Object.entries(alphabets))('keeps any text of %s, delimiters too', (term, letters) => {
    const text = fc.string({ unit: fc.constantFrom(...letters, ...'a ^=\\\n') });
    const set = characterSetOf(term);
    fc.assert(
      fc.property(text, fc.constantFrom('PN', 'LO', 'LT'), (value, vr) => {
        expect(set.decode(set.encode(value, vr, 'error'), vr)).toBe(value);
      }),
    );
  });

  it('does not split a value at a backslash byte within a letter', () => {
    const dataSet = reread(DataSet.of({ SpecificCharacterSet: 'GBK', PatientName: ['乗', 'B'] }));
    expect(dataSet.bytes(Tag.PatientName)).toEqual(hex('815c 5c 42'));
    expect(dataSet.strings(Tag.PatientName)).toEqual(['乗', 'B']);
  });

  it.each([
    ['transliterate', 'Lódz^Jürgen?'],
    ['discard', 'ód^Jürgen'],
  ])('can %s what the target lacks', (mode, expected) => {
    const dataSet = DataSet.of({ PatientName: 'Łódź^Ju\u0308rgen山' });
    expect(reread(convertCharacterSet(dataSet, 'ISO_IR 100', mode)).text(Tag.PatientName)).toBe(
      expected,
    );
  });

  it('can refuse what the target lacks, naming the element alone', () => {
    expect(() => convertCharacterSet(DataSet.of({ PatientName: 'é' }), '', 'error')).toThrow(
      '(0010,0010) PatientName: a character cannot be written in ASCII',
    );
    expect(() => convertCharacterSet(new DataSet(), 'KLINGON')).toThrow(/not a DICOM character/);
  });

  it('keeps a letter from becoming a delimiter in a VR that has no character set', () => {
    expect(DataSet.of({ Modality: 'AŜB' }).strings(Tag.Modality)).toEqual(['ASB']);
  });

  it('declares UTF-8 when nested text needs it', () => {
    const read = reread(DataSet.of({ ContentSequence: [{ TextValue: 'Ж' }] }));
    expect(read.string(Tag.SpecificCharacterSet)).toBe('ISO_IR 192');
    expect(read.item(Tag.ContentSequence).string(Tag.TextValue)).toBe('Ж');
  });

  it('re-encodes an element that moves to a data set in another character set', () => {
    const latin = reread(DataSet.of({ SpecificCharacterSet: 'ISO_IR 100', PatientName: 'éa' }));
    const other = DataSet.of({ SpecificCharacterSet: 'ISO_IR 192' }).put(
      latin.get(Tag.PatientName),
    );
    expect(reread(other).bytes(Tag.PatientName)).toEqual(hex('c3a96120'));
  });

  it('reads undeclared and misdeclared text as it was most likely meant', () => {
    expect(characterSetOf('').decode(hex('4de96c'))).toBe('Mél');
    expect(characterSetOf('').decode(hex('4dc3a96c'))).toBe('Mél');
    expect(characterSetOf('ISO IR 144').decode(hex('b6'))).toBe('Ж');
  });
});
