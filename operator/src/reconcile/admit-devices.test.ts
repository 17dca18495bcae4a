import fc from 'fast-check';
import { expect, test } from 'vitest';
import { aDevice, anObject } from '../testing/objects.ts';
import { admitDevices } from './admit-devices.ts';

/** Both by name, the oldest first. */
function admit(wanted: Record<string, string>, before: Record<string, string> = {}) {
  const modalities = Object.entries(wanted).map(([name, aeTitle], age) =>
    anObject(name, { spec: { site: 'general', aeTitle } }, { creationTimestamp: `${age}` }),
  );
  const previous = new Map(
    Object.entries(before).map(([name, aeTitle]) => [name, aDevice({ aeTitle })]),
  );
  const { devices, refusals } = admitDevices(modalities.toReversed(), previous);
  return {
    titles: Object.fromEntries([...devices].map(([name, { aeTitle }]) => [name, aeTitle])),
    refused: Object.fromEntries([...refusals].map(([name, { reason }]) => [name, reason])),
  };
}

test('of two newcomers with one title, the older gets it', () => {
  expect(admit({ z: 'CT', a: 'CT' })).toEqual({
    titles: { z: 'CT' },
    refused: { a: 'DuplicateAETitle' },
  });
});

test("a device edited to take another's title takes nothing, and keeps its own", () => {
  expect(admit({ old: 'MR', young: 'MR' }, { old: 'CT', young: 'MR' })).toEqual({
    titles: { old: 'CT', young: 'MR' },
    refused: { old: 'DuplicateAETitle' },
  });
});

test('two devices can swap titles', () => {
  expect(admit({ a: 'MR', b: 'CT' }, { a: 'CT', b: 'MR' })).toEqual({
    titles: { a: 'MR', b: 'CT' },
    refused: {},
  });
});

test('an invalid edit leaves the last good spec', () => {
  expect(admit({ a: 'C\\T' }, { a: 'CT' })).toEqual({
    titles: { a: 'CT' },
    refused: { a: 'InvalidSpec' },
  });
});

test('titles stay unique, and a second pass changes no title', () => {
  const assignment = fc.dictionary(fc.constantFrom(...'abcd'), fc.constantFrom(...'ABC'));
  fc.assert(
    fc.property(assignment, assignment, (first, second) => {
      const { titles } = admit(second, admit(first).titles);
      expect(new Set(Object.values(titles)).size).toBe(Object.keys(titles).length);
      expect(admit(second, titles).titles).toEqual(titles);
    }),
    { numRuns: 500 },
  );
});
