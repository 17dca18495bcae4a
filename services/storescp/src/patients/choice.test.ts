import { parsePatientMatching } from '@gantry/site';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { choosePatient } from './choice.ts';
import { generatePatientId } from './generated-id.ts';

const DEFAULT = 'pid,issuer?[familyname,givenname,middlename?,birthdate]';
const alpha = { id: '1', issuer: 'HIS', name: 'TEST^ALPHA^ONE', birthDate: '19700101', sex: 'F' };

function choose(expression, difference, records = [alpha]) {
  const people = records.map((it, key) => ({ ...it, key, identities: [it], knownAs: [it] }));
  const claim = { ...alpha, issuer: '', ...difference };
  const issuerFrom = claim.issuer ? 'object' : 'site';
  const choice = choosePatient(people, { ...claim, issuerFrom }, parsePatientMatching(expression));
  return typeof choice === 'string' ? choice : 'known';
}

describe('the matching expression', () => {
  it.each([
    [DEFAULT, {}, 'known'],
    [DEFAULT, { name: 'Tést^Alpha' }, 'known'],
    [DEFAULT, { name: 'TEST^ALPHA^TWO' }, 'new'],
    [DEFAULT, { birthDate: '' }, 'new'],
    [DEFAULT, { issuer: 'HIS', name: 'OTHER' }, 'known'],
    [DEFAULT, { issuer: 'ELSEWHERE' }, 'new'],
    [DEFAULT, { id: '' }, 'new'],
    ['pid,issuer', {}, 'new'],
    ['pid,issuer?', { name: 'OTHER' }, 'known'],
    ['pid,issuer?,familyname,birthdate', { issuer: 'HIS', name: 'OTHER' }, 'contradicted'],
    ['pid,issuer?,familyname,birthdate', { issuer: 'HIS', birthDate: '' }, 'known'],
    ['pid,issuer?,[familyname,givenname(1)]', { name: 'TEST^A.' }, 'known'],
    ['pid,issuer?[familyname|birthdate,sex]', { name: 'OTHER' }, 'known'],
    ['pid,issuer?[familyname|birthdate,sex]', { name: 'OTHER', sex: 'M' }, 'new'],
    ['pid,issuer?[ignore("[-\']| JR"),familyname]', { name: "T'E-ST Jr" }, 'known'],
    ['pid?,issuer?[familyname,birthdate]', { id: '' }, 'known'],
  ])('%s with %o: %s', (expression, difference, expected) => {
    expect(choose(expression, difference)).toBe(expected);
  });

  it('does not choose between two patients who both match', () => {
    expect(choose(DEFAULT, {}, [alpha, { ...alpha, issuer: 'LAB' }])).toBe('ambiguous');
  });

  it.each([
    ['pid', 'must have the form'],
    ['pid,issuer[surname]', '"surname" is none of'],
    ['pid,issuer[sex(1)]', 'cannot take (1)'],
    ['pid?,issuer?[birthdate]', 'needs familyname'],
    ['pid,issuer[ignore("("),familyname]', 'regular expression'],
  ])('refuses %s', (expression, message) => {
    expect(() => parsePatientMatching(expression)).toThrow(message);
  });

  it('reads back any expression of the grammar', () => {
    const field = fc.record({
      name: fc.constantFrom('familyname', 'givenname', 'middlename', 'nameprefix', 'namesuffix'),
      initial: fc.boolean(),
      optional: fc.boolean(),
    });
    const lists = fc.array(fc.array(field, { minLength: 1 }), { minLength: 1 });
    fc.assert(
      fc.property(lists, fc.boolean(), (alternatives, trustIssuer) => {
        const spell = (it) => `${it.name}${it.initial ? '(1)' : ''}${it.optional ? '?' : ''}`;
        const text = alternatives.map((fields) => fields.map(spell).join()).join('|');
        expect(
          parsePatientMatching(`pid,issuer,${trustIssuer ? `[${text}]` : text}`),
        ).toMatchObject({
          trustIssuer,
          alternatives: alternatives.map((fields) => ({ fields })),
        });
      }),
    );
  });
});

it('generates one ID for a person, but never from a name alone', () => {
  const ids = (patient) =>
    new Set(['1.1', '1.2'].map((uid) => generatePatientId('P########', patient, uid)));
  expect([...ids(alpha)]).toEqual([expect.stringMatching(/^P\d{8}$/)]);
  expect(ids({ ...alpha, birthDate: '' }).size).toBe(2);
});
