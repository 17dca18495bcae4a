import fc from 'fast-check';
import { expect, it } from 'vitest';
import { timeRange } from './time-range.ts';

it('gives a day of a clock change its 23 hours, and December its end', () => {
  const between = (low: string, high: string) => ({ low: Date.parse(low), high: Date.parse(high) });
  expect(timeRange('2024-03-31', 'Europe/Berlin')).toEqual(
    between('2024-03-30T23:00Z', '2024-03-31T22:00Z'),
  );
  expect(timeRange('2024-12', 'UTC')).toEqual(between('2024-12-01', '2025-01-01'));
});

it('holds an instant at every precision', () => {
  const dates = fc.date({
    min: new Date('0001-01-01'),
    max: new Date('9999-12-31'),
    noInvalidDate: true,
  });
  fc.assert(
    fc.property(dates, fc.constantFrom(4, 7, 10, 16, 19, 21, 24), (date, length) => {
      const { low, high } = timeRange(date.toISOString().slice(0, length), 'UTC');
      expect(low <= date.getTime() && date.getTime() < high).toBe(true);
    }),
  );
});
