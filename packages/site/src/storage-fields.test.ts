import { expect, it } from 'vitest';
import { coercionRules } from './storage-fields.ts';

it.each([
  [{ attribute: 'StudyDescripton', value: 'x' }, 'DICOM keyword'],
  [{ attribute: 'Rows', value: '1' }, 'text attribute'],
  [{ attribute: 'StudyInstanceUID', value: '1.2' }, 'cannot be coerced'],
  [{ attribute: 'StudyDescription', value: '{Modalty}' }, 'in braces'],
  [{ attribute: 'StudyDescription' }, 'need a value'],
])('refuses the coercion rule %o before any image meets it', (rule, message) => {
  expect(coercionRules.safeParse([rule]).error?.message).toContain(message);
});
