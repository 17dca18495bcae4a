import { expect, it } from 'vitest';
import { consentRules, imagingDenial } from './rules.ts';

const denialOf = (elements) =>
  imagingDenial(
    consentRules({ resourceType: 'Consent', status: 'active', ...elements }, 'Europe/Berlin'),
  );
const only = (code) => ({ resourceType: [{ code }] });
const actor = { actor: [{ reference: { identifier: { value: 'dr-a' } } }] };

it.each([
  [{ decision: 'deny' }, true],
  [{ decision: 'deny', status: 'draft' }, false],
  [{ decision: 'permit' }, false],
  [{ decision: 'permit', provision: [only('ImagingStudy')] }, true],
  [{ decision: 'permit', provision: [only('Observation')] }, false],
  [{ decision: 'permit', provision: [{ action: [{ coding: [{ code: 'correct' }] }] }] }, false],
  [{ decision: 'deny', provision: [only('ImagingStudy')] }, false],
  [{ decision: 'deny', provision: [actor] }, true],
])('%j denies the images: %s', (elements, expected) => {
  expect(denialOf(elements).deniesImaging).toBe(expected);
});

it("lasts to the end of its last day, in the site's zone", () => {
  expect(denialOf({ decision: 'deny', period: { end: '2030-01-31' } })).toEqual({
    deniesImaging: true,
    endsAt: new Date('2030-01-31T23:00:00Z'),
  });
});
