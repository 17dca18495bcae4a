import { describe, expect, it } from 'vitest';
import { DataSet, SopClass } from '../index.ts';
import { printReport, ReportError, readReport, summarizeReport } from './index.ts';
import { code, faultyItems, item, link, measurement, report, text } from './testing/reports.ts';

describe('reading a report', () => {
  it.each(Object.entries(faultyItems))('names the item that has %s', (_, [faulty]) => {
    const dataSet = report([text('Before', 'a'), faulty, text('After', 'b')]);
    expect(() => readReport(dataSet, {})).toThrow(/^content item 1\.2: /);
    expect(readReport(dataSet).root.children.at(-1).text).toBe('b');
  });

  it('skips a faulty item and keeps the positions of those after it', () => {
    const dataSet = report([
      item('TEXT', 'Faulty'),
      text('Kept', 'a', 'CONTAINS', [link(1, 3)]),
      text('Target', 'b'),
    ]);
    const { items } = readReport(dataSet, { skipInvalidItems: true });
    expect([...items.keys()]).toEqual(['1', '1.2', '1.2.1', '1.3']);
  });

  it('warns of a reference to nothing and of a loop, and still prints both', () => {
    const warnings = [];
    const dataSet = report([text('A', 'a', 'CONTAINS', [link(1, 9), link(1)])]);
    const read = readReport(dataSet, { warn: (message) => warnings.push(message) });
    expect(warnings).toEqual([
      'content item 1.1.1: there is no item 1.9',
      'content item 1.1.2: it makes a loop',
    ]);
    expect(printReport(read)).toContain('    <inferred from ?>\n    <inferred from 1>\n');
  });

  it('refuses an image', () => {
    expect(() => readReport(DataSet.of({ SOPClassUID: SopClass.CTImageStorage }))).toThrow(
      ReportError,
    );
  });
});

describe('the summary of a report', () => {
  it('lists findings with their sections and times, and leaves out context', () => {
    const section = item(
      'CONTAINER',
      'Findings',
      { ContinuityOfContent: 'SEPARATE', ObservationDateTime: '2020' },
      [
        text('Finding', 'A nodule'),
        measurement('Diameter', '0.333', { FloatingPointValue: 1 / 3 }),
        item('NUM', 'Volume', {
          MeasuredValueSequence: [],
          NumericValueQualifierCodeSequence: code('NA', 'Not attempted'),
        }),
      ],
    );
    const summary = summarizeReport(
      readReport(report([text('Observer', 'Device', 'HAS OBS CONTEXT'), section])),
    );
    expect(summary).toMatchObject({
      title: { meaning: 'Title' },
      status: { completion: 'COMPLETE', verification: 'UNVERIFIED' },
      texts: [{ position: '1.2.1', text: 'A nodule', within: [{ meaning: 'Findings' }] }],
      measurements: [
        { value: 1 / 3, unit: { value: 'mm' }, observationDateTime: '2020' },
        { value: undefined, qualifier: { value: 'NA' } },
      ],
    });
  });
});
