import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DataSet, Tag, toDicomJson } from '../index.ts';
import {
  buildResponse,
  fitsWildcard,
  likePattern,
  matches,
  parseQuery,
  QueryError,
} from './index.ts';

const options = { combineDateAndTime: true, timeZone: 'Europe/Berlin' };
const keysOf = (query) => parseQuery(DataSet.of(query), options).keys;
const finds = (query, stored) => matches(keysOf(query), DataSet.of(stored), options.timeZone);

test.each([
  ['PatientID', '', '', true],
  ['PatientID', '*', '', true],
  ['PatientID', 'A1', '', false],
  ['PatientID', 'A1', 'A1 ', true],
  ['PatientID', 'a1', 'A1', false],
  ['PatientID', 'A?', 'A12', false],
  ['PatientID', 'A*2', 'A12', true],
  ['PatientID', '""', '', true],
  ['PatientID', '""', 'A1', false],
  ['PatientName', 'test^alpha', 'TEST^ALPHA^^', true],
  ['PatientName', 'TEST', 'TEST^ALPHA', false],
  ['PatientName', 'MULLER*', 'Müller^Test', true],
  ['PatientName', 'TEST^*^*', 'TEST', true],
  ['PatientName', 'TEST^*', 'TESTER', false],
  ['PatientName', '*^*^*^*^*', '', true],
  ['PatientName', '試験*', 'Test^Alpha=試験^一', true],
  ['PatientName', '=試験^一', 'Test^Alpha=試験^一=しけん^いち', true],
  ['StudyInstanceUID', ['1.2', '1.3'], '1.3', true],
  ['StudyInstanceUID', ['1.2', '1.3'], '1.30', false],
  ['ScheduledStationAETitle', 'CT02', ['CT01', 'CT02'], true],
  ['SeriesNumber', '07', '7', true],
  ['StudyDate', '*', '', true],
  ['StudyDate', '20060705-', '20060705', true],
  ['StudyDate', '-20060704', '20060705', false],
  ['StudyDate', '-20060704', '', false],
  ['StudyDate', '19980128', '1998.01.28', true],
  ['StudyTime', '2230', '223000', true],
  ['StudyTime', '1000-1800', '180059', true],
  ['StudyTime', '1000-1800', '1801', false],
  ['AcquisitionDateTime', '19980128103000-0300', '19980128133000+0000', true],
  ['AcquisitionDateTime', '19980128103000-0300', '19980128143000', true],
  ['AcquisitionDateTime', '2005-2006', '20061231', true],
  ['AcquisitionDateTime', '2005-2006', '2007', false],
])('%s %j against %j: %s', (keyword, key, value, expected) => {
  expect(finds({ [keyword]: key }, { [keyword]: value })).toBe(expected);
});

test.each([
  ['20060705-20060707', '1000-1800', '20060706', '0300', true],
  ['20060705-20060707', '1000-1800', '20060705', '0959', false],
  ['20060705-20060707', '1000-1800', '20060707', '1801', false],
  ['20060705-20060706', '2200-0600', '20060706', '0100', true],
  ['20060705-', '1000-', '20060706', '0100', true],
  ['20060705-20060707', '1000', '20060706', '1100', false],
])('the period %s %s against %s %s: %s', (dates, times, date, time, expected) => {
  expect(finds({ StudyDate: dates, StudyTime: times }, { StudyDate: date, StudyTime: time })).toBe(
    expected,
  );
});

test("a query's time zone offset moves its times to the site's clock", () => {
  const query = { TimezoneOffsetFromUTC: '+0000', StudyDate: '20060705', StudyTime: '2300-2359' };
  expect(finds(query, { StudyDate: '20060706', StudyTime: '0130' })).toBe(true);
  expect(finds(query, { StudyDate: '20060705', StudyTime: '2330' })).toBe(false);
});

test('one item must meet all keys of a sequence, and only such items come back', () => {
  const codes = [
    { CodeValue: 'A', CodingSchemeDesignator: 'X', CodeMeaning: 'first' },
    { CodeValue: 'B', CodingSchemeDesignator: 'Y', CodeMeaning: 'second' },
  ];
  const stored = { PatientID: '1', ProcedureCodeSequence: codes };
  expect(
    finds({ ProcedureCodeSequence: [{ CodeValue: 'A', CodingSchemeDesignator: 'Y' }] }, stored),
  ).toBe(false);
  const keys = keysOf({
    PatientSex: '',
    ProcedureCodeSequence: [{ CodeValue: 'B', CodeMeaning: '' }],
  });
  expect(toDicomJson(buildResponse(keys, DataSet.of(stored)))).toEqual(
    toDicomJson(
      DataSet.of({
        PatientSex: '',
        ProcedureCodeSequence: [{ CodeValue: 'B', CodeMeaning: 'second' }],
      }),
    ),
  );
});

test('group lengths, private and UN elements never filter', () => {
  const identifier = DataSet.of({ PatientName: '' })
    .set(0x0010_0000, 42, 'UL')
    .set(0x0009_1001, 'x', 'LO')
    .set(Tag.PatientID, Buffer.from('NO'), 'UN');
  const { keys, unsupported } = parseQuery(identifier);
  expect(matches(keys, DataSet.of({ PatientID: 'YES' }))).toBe(true);
  expect(keys.map(({ tag }) => tag)).toEqual([Tag.PatientName, Tag.PatientID]);
  expect(unsupported).toEqual([0x0009_1001, Tag.PatientID]);
});

test.each([
  [{ StudyDate: '20061301' }, 'StudyDate is not a date or range'],
  [{ StudyDate: '20060707-20060705' }, 'StudyDate ends before it begins'],
  [{ StudyTime: '25' }, 'StudyTime is not a time or range'],
  [{ StudyInstanceUID: '1.2.*' }, 'StudyInstanceUID takes no wildcard'],
  [{ ProcedureCodeSequence: [{}, {}] }, 'ProcedureCodeSequence has more than one item'],
])('%j is malformed', (query, message) => {
  expect(() => keysOf(query)).toThrow(message);
});

test('any text in any key parses, or gives a QueryError that fits an Error Comment', () => {
  const keyword = fc.constantFrom(
    'PatientName',
    'ScheduledProcedureStepStartDate',
    'StudyTime',
    'AcquisitionDateTime',
    'PatientWeight',
  );
  const text = fc.string({ unit: fc.constantFrom(...'0129-+.*?^=\\ ß\0'), maxLength: 24 });
  fc.assert(
    fc.property(keyword, text, (name, value) => {
      try {
        finds({ [name]: value }, { [name]: value });
      } catch (error) {
        expect(error).toBeInstanceOf(QueryError);
        expect(error.message.length).toBeLessThanOrEqual(64);
      }
    }),
    { numRuns: 1000 },
  );
});

test('wildcards mean what they do in a regular expression', () => {
  const text = (units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 7 });
  fc.assert(
    fc.property(text('ab𠮷*?'), text('ab𠮷'), (pattern, value) => {
      const expression = new RegExp(`^${pattern.replaceAll('?', '.').replaceAll('*', '.*')}$`, 'u');
      expect(fitsWildcard(pattern, value)).toBe(expression.test(value));
    }),
    { numRuns: 1000 },
  );
});

test("SQL's own wildcards stay literal", () => {
  expect(likePattern('5%_a\\**b?')).toBe('5\\%\\_a\\\\%b_');
});
