import { expect, it } from 'vitest';
import {
  encodingOf,
  generateUid,
  isValidUid,
  lookupSopClass,
  lookupTag,
  parseTag,
  Tag,
  uidFromUuid,
} from '../index.ts';

it('knows standard, repeating, retired and private tags', () => {
  expect(lookupTag(0x00280030)).toMatchObject({ keyword: 'PixelSpacing', vr: 'DS', vm: '2' });
  expect(lookupTag(0x60023000)).toMatchObject({ keyword: 'OverlayData', vrs: ['OW', 'OB'] });
  expect(lookupTag(0x00101000)).toMatchObject({ keyword: 'OtherPatientIDs', retired: true });
  expect(lookupTag(0x00291110, 'SIEMENS CSA HEADER')).toMatchObject({ vr: 'OB' });
  expect(lookupTag(0x00291110)).toBeUndefined();
});

it('finds every keyword by its tag', () => {
  const lost = Object.entries(Tag).filter(([keyword, tag]) => lookupTag(tag)?.keyword !== keyword);
  expect(lost).toEqual([]);
});

it('parses the usual spellings of a tag', () => {
  const spellings = ['PixelData', '7FE00010', '7fe0,10', '(7fe0,0010)'];
  expect(spellings.map(parseTag)).toEqual(spellings.map(() => 0x7fe00010));
  expect(['constructor', '(7fe0,0010', '7fe0'].filter(parseTag)).toEqual([]);
});

it.each([
  ['2', 'image'],
  ['66.4', 'image'],
  ['77.1.1.1', 'video'],
  ['9.1.1', 'waveform'],
  ['88.59', 'sr'],
  ['88.77', 'sr'],
  ['66.5', 'other'],
  ['104.1', 'other'],
])('takes the storage class ending in %s as %s', (suffix, kind) => {
  expect(lookupSopClass(`1.2.840.10008.5.1.4.1.1.${suffix}`).kind).toBe(kind);
});

it('tells lossy syntaxes from lossless ones', () => {
  const lossy = (suffix) => encodingOf(`1.2.840.10008.1.2.${suffix}`).lossy;
  expect(['4.50', '4.81', '4.91', '4.102', '4.203'].every(lossy)).toBe(true);
  expect(['1', '4.70', '4.80', '4.90', '4.201', '5'].some(lossy)).toBe(false);
});

it('makes UIDs as PS3.5 annex B.2 does', () => {
  expect(uidFromUuid('f81d4fae-7dec-11d0-a765-00a0c91e6bf6')).toBe(
    '2.25.329800735698586629295641978511506172918',
  );
  expect(isValidUid(generateUid())).toBe(true);
  expect(isValidUid('1.02')).toBe(false);
});
