import { readFileSync } from 'node:fs';
import { Tag } from '@gantry/dicom';
import { hl7Sender } from '@gantry/site';
import { expect, test } from 'vitest';
import { orderRules } from './order-rules.ts';
import { patientRules } from './patient-rules.ts';

const rules = Object.entries({ ...patientRules, ...orderRules });

test('every attribute that a field map accepts has a rule, and is a DICOM keyword', () => {
  const accepted = Object.keys(hl7Sender.shape.fieldMap.unwrap().shape);
  expect(['PatientID', ...rules.map(([keyword]) => keyword)].sort()).toEqual(accepted.sort());
  expect(accepted.filter((keyword) => Tag[keyword] === undefined)).toEqual([]);
});

test('the mapping table in the manual names the fields that the rules read', () => {
  const manual = readFileSync(new URL('../../../../docs/hl7-mapping.md', import.meta.url), 'utf8');
  for (const [keyword, { from, fallBack = [] }] of rules) {
    expect(manual).toContain(
      ` ${keyword} | ${from.join(', ')} | ${fallBack.join(', ')} |`.replace('  ', ' '),
    );
  }
});
