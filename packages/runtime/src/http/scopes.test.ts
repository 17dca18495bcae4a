import { expect, test } from 'vitest';
import { Principal } from './scopes.ts';

test.each([
  ['user/Patient.read', 's', {}],
  ['user/Patient.read', 'u', undefined],
  ['system/*.write', 'd', {}],
  ['system/*.write', 'r', undefined],
  ['user/Patient.rs', 'r', {}],
  ['user/Patient.r', 's', undefined],
  ['user/Patient.sr', 'r', undefined],
  ['user/Observation.*', 'r', undefined],
  ['user/Patient.rs?gender=female', 'r', undefined],
  ['patient/*.read', 'r', { patientId: 'p1' }],
  ['patient/*.read user/Patient.r', 'r', {}],
] as const)('%s, asked for %s on Patient', (scopes, interaction, grant) => {
  expect(new Principal('s', scopes.split(' '), 'p1').grant('Patient', interaction)).toEqual(grant);
});

test('a patient scope grants nothing to a token that names no patient', () => {
  expect(new Principal('s', ['patient/*.*']).grant('Patient', 'r')).toBeUndefined();
});
