import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { toDicomJson } from '../../index.ts';
import { readReport } from '../index.ts';
import { measurement, report, richReport, text } from '../testing/reports.ts';
import { readReportXml, writeReportXml } from './index.ts';

const xmlOf = (dataSet, options = {}) =>
  writeReportXml(readReport(dataSet), { templates: true, ...options });
const read = (xml, options) => readReportXml(Buffer.from(xml), options);

describe('SR XML', () => {
  it('reads back to the same report in every spelling', () => {
    const names = [
      'namespace',
      'codeAttributes',
      'relationshipAttribute',
      'valueTypeAttribute',
      'templateAttributes',
      'templateEnvelope',
      'emptyTags',
      'allIds',
    ];
    const spellings = fc.record(Object.fromEntries(names.map((name) => [name, fc.boolean()])));
    const expected = toDicomJson(richReport());
    fc.assert(
      fc.property(spellings, (options) => {
        expect(toDicomJson(read(xmlOf(richReport(), options), options))).toEqual(expected);
      }),
      { numRuns: 25 },
    );
  });

  it('keeps any text', () => {
    const prose = fc.array(
      fc.oneof(
        fc.string({ unit: 'grapheme', maxLength: 3 }),
        fc.constantFrom('\r', '\n', '\t', ' ', '\\', ']]>'),
      ),
    );
    fc.assert(
      fc.property(prose, (parts) => {
        const value = `${parts.join('')}.`;
        const dataSet = read(
          xmlOf(report([text('Text', value)], { SpecificCharacterSet: 'ISO_IR 192' })),
        );
        expect(readReport(dataSet).root.children[0].text).toBe(value);
      }),
    );
  });

  const sample = xmlOf(
    report([text('Text', 'words'), measurement('Size', '1.5')], {
      SpecificCharacterSet: 'ISO_IR 100',
    }),
  );

  it.each([
    ['1970-01-01', '01/02/1970', /line \d+, <date>: "01\/02\/1970" is not a date/],
    ['1970-01-01', '1970-13-01', /is not a date/],
    ['04:05:06', '4:05 PM', /is not a time/],
    ['>1.5<', '>1,5<', /"1,5" is not a number/],
    ['<study uid', '<study uuid', /<study>: it cannot have the attribute uuid/],
    ['>TEST<', '>TEST^ALPHA<', /a part of a name/],
    ['<sex>F</sex>', '<gender>F</gender>', /<gender>: it is not expected/],
    [
      '<id>ID1</id>',
      '<id>ID1</id><id>ID2</id>',
      /<id>: it is not expected, or not twice, in <patient>/,
    ],
    ['<first>ALPHA</first>', 'ALPHA', /<name>: it cannot hold text/],
    ['>words<', '>two <b>words</b><', /<b>: it is not expected/],
    ['>words<', '>所見<', /Specific Character Set lacks/],
    ['>CONTAINS<', '>HAS PROPERTIES<', /line \d+, content item 1\.1: .* does not allow/],
    ['"UNVERIFIED"', '"VERIFIED"', /needs an <observer>/],
    ['88.34', '2', /not that of a structured report/],
  ])('refuses %s changed to %s', (from, to, message) => {
    expect(() => read(sample.replace(from, to))).toThrow(message);
  });

  it('validates the order and lengths of the default form only when asked', () => {
    expect(() => read(xmlOf(richReport()), { validate: true })).not.toThrow();
    const swapped = sample.replace(/(<id>S1<\/id>\n)(<date>.*\n)/, '$2$1');
    expect(() => read(swapped)).not.toThrow();
    expect(() => read(swapped, { validate: true })).toThrow(/<study>: its children must be/);
    expect(() => read(sample.replace('S1', 'S'.repeat(17)), { validate: true })).toThrow(/<id>/);
    expect(() => read(sample, { checkNamespace: true })).toThrow(/namespace/);
  });
});
