import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Authorities, issuerNamed, issuerOfSystem, systemOfIssuer } from './authorities.ts';

const declared = new Authorities([
  { name: 'WEST', otherNames: ['W'], oid: '2.999.2', system: 'https://west.example/mrn' },
]);
const hd = (text: string) => issuerNamed(...text.split('&'), '');

it('takes all the spellings of a declared authority for one issuer', () => {
  const spellings = [
    ...['WEST', 'W', '&2.999.2', 'ELSE&2.999.2'].map(hd),
    ...['urn:oid:2.999.2', 'https://west.example/mrn'].map(issuerOfSystem),
  ];
  for (const a of spellings) {
    expect(spellings.filter((b) => !declared.sameIssuer(a, b))).toEqual([]);
    expect(declared.newIdentity({ ...a, id: '1' }, () => false).issuer).toBe('WEST');
    expect(declared.sameIssuer(a, hd('WEST&2.999.3'))).toBe(false);
  }
});

it.each([
  ['GEN&2.999.1', '&2.999.1', true],
  ['GEN&2.999.1', 'GEN', true],
  ['GEN&2.999.1', 'GEN&2.999.2', false],
  ['GEN', '&2.999.1', false],
  ['GEN', '', false],
])('undeclared, %s and %s are one issuer: %s', (a, b, expected) => {
  expect([declared.sameIssuer(hd(a), hd(b)), declared.sameIssuer(hd(b), hd(a))]).toEqual([
    expected,
    expected,
  ]);
});

it('reads every issuer back from its FHIR system', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme', minLength: 1 }), (issuer) => {
      expect(issuerOfSystem(systemOfIssuer({ issuer })).issuer).toBe(issuer);
    }),
  );
});
