import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  Authorities,
  blankRecord,
  Charts,
  generatePatientId,
  matchingOf,
  Patients,
  parsePatientMatching,
} from './index.ts';

const DCM4CHEE = 'pid,issuer?[familyname,givenname,middlename?,birthdate]';
const alpha = { id: '1', issuer: 'HIS', name: 'TEST^ALPHA^ONE', birthDate: '19700101', sex: 'F' };

function choose(expression, difference, known = [alpha]) {
  const records = known.map((one) => ({
    ...blankRecord(one, 'feed'),
    demographics: one,
    history: [one],
  }));
  const charts = new Charts(new Patients(records, new Authorities()), matchingOf(expression), []);
  const named = { ...alpha, issuer: '', ...difference };
  const claim = { ...named, issuerFrom: named.issuer ? 'object' : 'site' };
  const choice = claim.id ? charts.choose(claim) : charts.chooseWithoutId(claim);
  if (typeof choice === 'string') return choice;
  return choice?.records.length ? 'known' : 'new';
}

describe('the matching expression', () => {
  it.each([
    [DCM4CHEE, {}, 'known'],
    [DCM4CHEE, { name: 'Tést^Alpha' }, 'known'],
    [DCM4CHEE, { name: 'TEST^ALPHA^TWO' }, 'new'],
    [DCM4CHEE, { birthDate: '' }, 'new'],
    [DCM4CHEE, { issuer: 'HIS', name: 'OTHER' }, 'known'],
    [DCM4CHEE, { issuer: 'ELSEWHERE' }, 'new'],
    [DCM4CHEE, { id: '' }, 'new'],
    ['pid,issuer', {}, 'new'],
    ['pid,issuer?', { name: 'OTHER' }, 'known'],
    ['pid,issuer?,familyname,birthdate', { issuer: 'HIS', name: 'OTHER' }, 'conflicts'],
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
    expect(choose(DCM4CHEE, {}, [alpha, { ...alpha, issuer: 'LAB' }])).toBe('ambiguous');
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
