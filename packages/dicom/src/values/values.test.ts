import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  formatDateTime,
  formatPersonName,
  fromInstant,
  parseDate,
  parseDateTime,
  parsePersonName,
  parseTime,
  toInstant,
  toIsoDateTime,
} from '../index.ts';

describe('dates and times', () => {
  it('reads the forms of PS3.5 and of ACR-NEMA', () => {
    expect(parseDate('2024.02.29')).toEqual({ year: 2024, month: 2, day: 29 });
    expect(parseTime('07:09')).toEqual({ hour: 7, minute: 9 });
    expect(parseTime('070907.0705 ')).toEqual({ hour: 7, minute: 9, second: 7, fraction: '0705' });
    expect(parseDateTime('2007-0500')).toEqual({ year: 2007, offsetMinutes: -300 });
  });

  it('reads no date or time that does not exist', () => {
    expect(['19000229', '20241301', '2024', '20240100'].filter(parseDate)).toEqual([]);
    expect(['24', '021', '1260', '12.5'].filter(parseTime)).toEqual([]);
    expect(['202413', '2024010125', '2024+1500'].filter(parseDateTime)).toEqual([]);
  });

  it.each([
    ['202407', '2024-07'],
    ['2024070108', '2024-07-01T08:00:00+02:00'],
    ['20240101083000.25-0330', '2024-01-01T08:30:00.25-03:30'],
    ['202410270230', '2024-10-27T02:30:00+02:00'],
    ['202410270330', '2024-10-27T03:30:00+01:00'],
    ['202403310230', '2024-03-31T02:30:00+01:00'],
  ])('takes %s in Berlin as %s', (value, iso) => {
    expect(toIsoDateTime(parseDateTime(value), 'Europe/Berlin')).toBe(iso);
  });

  it('keeps an instant through a DT value in any zone', () => {
    const zones = fc.constantFrom('UTC', 'America/St_Johns', 'Asia/Kathmandu', 'Pacific/Auckland');
    fc.assert(
      fc.property(fc.nat(2 ** 31), zones, (seconds, zone) => {
        const text = formatDateTime(fromInstant(new Date(seconds * 1000), zone));
        expect(toInstant(parseDateTime(text), 'Europe/Berlin').getTime()).toBe(seconds * 1000);
      }),
    );
  });
});

describe('person names', () => {
  it('splits groups and components', () => {
    expect(parsePersonName('TEST^ALPHA^^Dr==てすと')).toEqual({
      alphabetic: { family: 'TEST', given: 'ALPHA', prefix: 'Dr' },
      phonetic: { family: 'てすと' },
    });
  });

  it('lets no component spill into another', () => {
    const name = { alphabetic: { family: 'A^B=C\\D', suffix: 'Jr' } };
    expect(formatPersonName(name)).toBe('A B C D^^^^Jr');
  });
});
