import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Checksum } from './checksum.ts';

const files = fc.uint8Array({ minLength: 1, maxLength: 200 }).map((bytes) => Buffer.from(bytes));

it('is the same however the file is cut up, and differs for any change', () => {
  fc.assert(
    fc.property(files, fc.nat(), fc.nat(7), (bytes, place, bit) => {
      const at = place % bytes.length;
      const known = new Checksum()
        .update(bytes.subarray(0, at))
        .update(bytes.subarray(at))
        .digest();
      const matches = (other) => new Checksum(known).update(other).digest().equals(known);
      expect(matches(bytes)).toBe(true);
      expect(matches(bytes.map((byte, index) => (index === at ? byte ^ (1 << bit) : byte)))).toBe(
        false,
      );
      expect(matches(bytes.subarray(0, at))).toBe(false);
      expect(matches(Buffer.concat([bytes, Buffer.of(0)]))).toBe(false);
    }),
    { seed: 1 },
  );
});

it('has another key for each file', () => {
  expect(new Checksum().digest()).not.toEqual(new Checksum().digest());
});
