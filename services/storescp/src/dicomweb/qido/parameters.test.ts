import { DataSet, Tag } from '@gantry/dicom';
import { matches } from '@gantry/dicom/matching';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseParameters } from './parameters.ts';

const parse = (entries) => parseParameters(new URLSearchParams(entries), 'IMAGE', 'UTC');

describe('search parameters', () => {
  it('make a key that finds the text that it was given', () => {
    const text = fc.stringMatching(/^[\p{L}\d][\p{L}\d,&=+%#.]{0,12}$/u);
    fc.assert(
      fc.property(fc.constantFrom('PatientID', '00100020'), text, (name, PatientID) => {
        const { keys } = parse([[name, PatientID]]);
        expect(matches(keys, DataSet.of({ PatientID }))).toBe(true);
        expect(matches(keys, DataSet.of({ PatientID: `${PatientID}x` }))).toBe(false);
      }),
    );
  });

  it('are parsed, or refused with 400, whatever they hold', () => {
    const names = fc.constantFrom(
      ...[
        'PatientName',
        'StudyDate',
        'StudyTime',
        'Rows',
        'PixelData',
        '00091001',
        'FFFEE000',
        'limit',
        'includefield',
        'fuzzymatching',
      ],
      ...[
        'ContentSequence',
        'ContentSequence.TextValue',
        'ContentSequence.ContentSequence.DateTime',
        'SOPInstanceUID',
      ],
    );
    const values = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.constantFrom('true', '*', '2024-', '1,2', '^ ^'),
    );
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fc.oneof(names, names, fc.string()), values), { maxLength: 4 }),
        (entries) => {
          try {
            parse(entries);
          } catch (error) {
            expect(error.statusCode).toBe(400);
          }
        },
      ),
      { numRuns: 500 },
    );
  });

  it('join the keys of one sequence in one item', () => {
    const { keys } = parse('RequestAttributesSequence.RequestedProcedureID=A&00400275.00400009=B');
    expect(keys.map(({ tag, itemKeys }) => [tag, itemKeys.length])).toEqual([
      [Tag.RequestAttributesSequence, 2],
    ]);
  });
});
