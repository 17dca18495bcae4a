import fc from 'fast-check';
import { expect, it } from 'vitest';
import { packMetadata, unpackMetadata } from './metadata-delta.ts';

const tags = fc.constantFrom('00080018', '00100010', '00200013', '00200032', '300A00B0');
const texts = fc.string({
  unit: fc.constantFrom(...'12."\\{}:é𠮷𠮸', '"00100010":{'),
  maxLength: 12,
});
const { dataSet } = fc.letrec((tie) => ({
  dataSet: fc.dictionary(tags, tie('attribute')),
  attribute: fc.record({
    vr: fc.constant('LO'),
    Value: fc.array(fc.oneof({ maxDepth: 2 }, texts, fc.integer(), tie('dataSet')), {
      maxLength: 3,
    }),
  }),
}));

it('gives back exactly the metadata that it was given, whatever the template', () => {
  fc.assert(
    fc.property(dataSet, dataSet, dataSet, (shared, first, own) => {
      const [template, metadata] = [first, own].map((one) => JSON.stringify({ ...shared, ...one }));
      // As PostgreSQL keeps it.
      const stored = Buffer.from(packMetadata(metadata, template)).toString();
      expect(unpackMetadata(stored, template)).toBe(metadata);
      expect(stored.length).toBeLessThanOrEqual(metadata.length);
    }),
    { numRuns: 1000 },
  );
});

it('keeps little more than the characters in which two images differ', () => {
  const image = (number) =>
    JSON.stringify({
      '00080018': { vr: 'UI', Value: [`1.2.826.0.1.3680043.8.498.${number}`] },
      '00100010': { vr: 'PN', Value: [{ Alphabetic: 'TEST^ALPHA' }] },
    });
  expect(JSON.parse(packMetadata(image(27), image(1)))).toEqual([0, 59, '27', 60, image(1).length]);
});
