import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { negotiate, parseAccept, parseMediaType, partTypeOf } from './media-types.ts';

describe('media types', () => {
  it.each([
    'multipart/related; type="application/dicom"; boundary="a b"',
    'Multipart/Related;TYPE=application/dicom;boundary=a b;',
  ])('reads parameters with or without quotes: %s', (text) => {
    const type = parseMediaType(text);
    expect(partTypeOf(type)).toBe('application/dicom');
    expect(type.parameters.get('boundary')).toBe('a b');
  });

  it('returns any quoted value as it was', () => {
    fc.assert(
      fc.property(fc.string(), (value) => {
        const [range] = parseAccept(`a/b; x="${value.replace(/["\\]/g, '\\$&')}", c/d`);
        expect(range.parameters.get('x')).toBe(value);
      }),
    );
  });

  it('orders by quality, then by precision, and drops what is refused', () => {
    const accepted = parseAccept('*/*, image/png;q=0.5, image/*, image/gif;q=0, text/html');
    expect(accepted.map((range) => range.essence)).toEqual([
      'text/html',
      'image/*',
      '*/*',
      'image/png',
    ]);
  });

  it('gives the first offer to a client without a options, and none to one that wants another', () => {
    expect(negotiate(parseAccept(undefined), ['image/jpeg', 'image/png'])).toBe('image/jpeg');
    expect(negotiate(parseAccept('text/*'), ['image/jpeg'])).toBeUndefined();
  });
});
