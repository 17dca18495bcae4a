import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PixelError } from '../layout.ts';
import { decodeRle, encodeRle } from './rle.ts';

const grey = {
  rows: 1,
  columns: 6,
  samplesPerPixel: 1,
  bitsAllocated: 8,
  bitsStored: 8,
  signed: false,
  planar: false,
  photometricInterpretation: 'MONOCHROME2',
};

function frameOf(...segments) {
  const header = Buffer.alloc(64);
  header.writeUInt32LE(segments.length);
  let at = 64;
  segments.forEach((segment, index) => {
    header.writeUInt32LE(at, 4 + index * 4);
    at += segment.length;
  });
  return new Uint8Array([...header, ...segments.flat()]);
}

describe('RLE', () => {
  it('writes replicate and literal runs as PS3.5 G.3.1 does', () => {
    const bytes = Uint8Array.of(7, 7, 7, 1, 2, 3);
    expect(encodeRle({ layout: grey, bytes })).toEqual(frameOf([0xfe, 7, 2, 1, 2, 3]));
  });

  it('puts the most significant byte first, and reads the other order when told to', () => {
    const layout = { ...grey, columns: 1, bitsAllocated: 16 };
    const encoded = frameOf([0, 0x12], [0, 0x34]);
    expect(encodeRle({ layout, bytes: Uint8Array.of(0x34, 0x12) })).toEqual(encoded);
    expect([...decodeRle(encoded, layout, true)]).toEqual([0x12, 0x34]);
  });

  it('decodes what it encodes', () => {
    const layouts = fc.record({
      rows: fc.integer({ min: 1, max: 3 }),
      columns: fc.integer({ min: 1, max: 400 }),
      samplesPerPixel: fc.constantFrom(1, 3),
      bitsAllocated: fc.constantFrom(8, 16, 32),
      planar: fc.boolean(),
    });
    const runs = fc.array(fc.tuple(fc.nat(255), fc.constantFrom(1, 1, 1, 2, 3, 12, 129, 600)), {
      minLength: 1,
    });
    fc.assert(
      fc.property(layouts, runs, (shape, pattern) => {
        const layout = { ...grey, ...shape };
        const length =
          (shape.rows * shape.columns * shape.samplesPerPixel * shape.bitsAllocated) / 8;
        const bytes = Buffer.alloc(
          length,
          Buffer.concat(pattern.map(([v, n]) => Buffer.alloc(n, v))),
        );
        const encoded = encodeRle({ layout, bytes });
        expect(encoded.length % 2).toBe(0);
        expect(bytes.equals(decodeRle(encoded, layout))).toBe(true);
      }),
    );
  });

  it('answers any segment with a whole frame or its own error', () => {
    fc.assert(
      fc.property(fc.array(fc.nat(255)), (segment) => {
        try {
          expect(decodeRle(frameOf(segment), grey)).toHaveLength(6);
        } catch (error) {
          expect(error).toBeInstanceOf(PixelError);
        }
      }),
    );
  });

  it('names a segment that is too short', () => {
    expect(() => decodeRle(frameOf([0xfe, 7]), grey)).toThrow('segment 1 holds 3 of its 6 bytes');
  });
});
