import { expect, it } from 'vitest';
import { readReport, runningText } from './index.ts';
import { code, item, measurement, report, text } from './testing/reports.ts';

const millimetres = (value: string) =>
  measurement('Size', value, {
    MeasurementUnitsCodeSequence: code('mm', 'millimeter', { CodingSchemeDesignator: 'UCUM' }),
  });
const sentence = [
  ...[text('Finding', 'A nodule of'), millimetres('14'), text('Finding', 'in the')],
  item('CODE', 'Site', { ConceptCodeSequence: code('LL', 'left lung') }),
  ...[text('Finding', 'has grown from'), millimetres('6'), text('Finding', '.')],
];
const textOf = (ContinuityOfContent: string) =>
  runningText(
    readReport(
      report([
        item('CONTAINER', 'Findings', { ContinuityOfContent }, sentence),
        text('Impression', 'Follow up.'),
      ]),
    ),
  );

it('reads a continuous container as one text, with its numbers and codes', () => {
  expect(textOf('CONTINUOUS')).toBe(
    'A nodule of 14 mm in the left lung has grown from 6 mm.\nFollow up.',
  );
});

it('gives each text of a separate container a line', () => {
  expect(textOf('SEPARATE').split('\n')).toEqual([
    'A nodule of',
    'in the',
    'has grown from',
    '.',
    'Follow up.',
  ]);
});
