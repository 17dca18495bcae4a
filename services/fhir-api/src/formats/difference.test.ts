import fc from 'fast-check';
import { expect, it } from 'vitest';
import { applyDifference } from './difference.ts';

const merged = (resourceType, current, before, after) => {
  const [a, b, c] = [current, before, after].map((elements) => ({ resourceType, ...elements }));
  const { resourceType: _type, ...elements } = applyDifference(a, b, c);
  return elements;
};
const values = (...texts: string[]) => texts.map((value) => ({ value }));

it('clears what the feed has cleared, and keeps what it never said', () => {
  expect(merged('Patient', { gender: 'male', active: true }, { gender: 'male' }, {})).toEqual({
    active: true,
  });
});

it("keeps a client's additions to a list and its removals from it", () => {
  const [current, before, after] = [values('a', 'c'), values('a', 'b'), values('b', 'd')];
  expect(merged('Patient', { telecom: current }, { telecom: before }, { telecom: after })).toEqual({
    telecom: values('d', 'c'),
  });
});

it('lets a new name replace the old one that a client had edited', () => {
  const [current, before, after] = ['Tést', 'TEST', 'RENAMED'].map((family) => ({
    name: [{ family }],
  }));
  expect(merged('Patient', current, before, after)).toEqual(after);
});

it('leaves one value of a choice, and never mixes two references', () => {
  const current = { valueString: 'high', subject: { reference: 'Patient/1', display: 'ALPHA' } };
  const after = { valueInteger: 9, subject: { reference: 'Patient/2' } };
  expect(merged('Observation', current, { subject: { reference: 'Patient/1' } }, after)).toEqual(
    after,
  );
});

it('gives just what the feed says when no client has written, and changes nothing on a repeat', () => {
  const list = fc
    .uniqueArray(fc.constantFrom('a', 'b', 'c'), { minLength: 1 })
    .map((texts) => values(...texts));
  const year = fc.constantFrom('2001', '2002');
  const optional = { requiredKeys: [] };
  const actualPeriod = fc.record({ start: year, end: year }, { requiredKeys: ['start'] });
  const state = fc.record({ identifier: list, actualPeriod, plannedStartDate: year }, optional);
  fc.assert(
    fc.property(state, state, (one, other) => {
      expect(merged('Encounter', one, one, other)).toEqual(other);
      expect(merged('Encounter', one, other, other)).toEqual(one);
    }),
  );
});
