import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compareDemographics, replacesPerson } from './demographics.ts';
import { asciiSpellings, foldText } from './folding.ts';

const person = (text: string) => {
  const [name, birthDate = '', sex = ''] = text.split(' | ');
  return { name, birthDate, sex };
};
const compare = (known: string, given: string) =>
  compareDemographics([person(known)], person(given));

describe('two descriptions', () => {
  it.each([
    ['DOE^JANE^MARIE', 'doe^jane'],
    ['DOE^JANE', 'DOE^J.'],
    ['DOE^JANE', 'JANE DOE'],
    ['DOE^JANE', 'JANE^DOE'],
    ['MÜLLER^JÖRG', 'MUELLER^JOERG'],
    ['MÜLLER^JÖRG', 'M?LLER^J??RG'],
    ['Sørensen^Åse', 'SORENSEN^AASE'],
    ["O'TEST-CASE^ANNE MARIE", 'OTEST^ANNEMARIE'],
    ['Yamada^Tarou=山田^太郎', '山田^太郎'],
  ])('agree: %s and %s', (a, b) => {
    expect([
      compare(`${a} | 19800101`, `${b} | 19800101`),
      compare(`${b} | 19800101`, `${a} | 19800101`),
    ]).toEqual(['agrees', 'agrees']);
  });

  it.each([
    ['DOE^JOAN | 19800101 | F', 'conflicts'],
    ['DOE^K | 19800101 | F', 'conflicts'],
    ['DOE^JANE | 19800102 | F', 'conflicts'],
    ['DOE^J | 19800101 | M', 'conflicts'],
    ['ROE^JANE', 'conflicts'],
    ['ROE^JANE | 19800101 | F', 'too-little'],
    ['DOE^JANE | 19000101 | F', 'too-little'],
    ['TRAUMA^ALPHA | 19750101', 'too-little'],
    ['山田^花子 | 19800101', 'too-little'],
    ['DOE^ДЖЕЙН | 19800101', 'too-little'],
    ['DOE^JANE | 19800101 | M', 'agrees'],
  ])('of which one is DOE^JANE, 19800101, F and the other %s: %s', (given, verdict) => {
    expect(compare('DOE^JANE | 19800101 | F', given)).toBe(verdict);
  });

  it('do not agree through an initial once the whole name is known', () => {
    const known = ['DOE^J | 19800101', 'DOE^JANE | 19800101'].map(person);
    expect(compareDemographics(known, person('DOE^JOAN | 19800101'))).toBe('conflicts');
  });

  it('never conflict with themselves, whatever they hold', () => {
    const text = fc.string({
      unit: fc.oneof(fc.constantFrom(...'^= ?.AÜß'), fc.string({ unit: 'grapheme', maxLength: 1 })),
    });
    fc.assert(
      fc.property(fc.record({ name: text, birthDate: text, sex: text }), (one) => {
        expect(compareDemographics([one], { ...one, name: `${one.name} ` })).not.toBe('conflicts');
        expect(replacesPerson([one], one)).toBe(false);
      }),
    );
  });
});

it.each([
  ['DOE^JANE | 19800101 | F', 'ROE^RICHARD | 19550505 | M', true],
  ['DOE^JANE | 19800101 | F', 'DOE^JOAN | 19820202 | F', true],
  ['DOE^JANE |  | F', 'ROE^RICHARD |  | M', true],
  ['DOE^JANE | 19800101 | F', 'DOE^JOHN | 19800101 | M', false],
  ['DOE^JANE | 19800101 | F', 'DOE^JANE | 19550505 | F', false],
  ['UNKNOWN^MALE | 19700101 | M', 'DOE^JANE | 19800101 | F', false],
])('an update from %s to %s replaces the person: %s', (before, after, expected) => {
  expect(replacesPerson([person(before)], person(after))).toBe(expected);
});

describe('folding', () => {
  it('takes each letter for its ASCII spelling', () => {
    for (const [letter, spelling] of Object.entries(asciiSpellings))
      expect(foldText(letter)).toBe(spelling.toUpperCase());
  });

  it('is the same for both Unicode forms and both cases of a name', () => {
    const name = fc.string({ unit: fc.constantFrom(...'aZéÅøßŁçñİıșЖйάﾔヤが山 ^') });
    fc.assert(
      fc.property(name, (text) => {
        const folded = foldText(text);
        expect(
          [text.normalize('NFD'), text.toUpperCase(), text.toLowerCase(), folded].map(foldText),
        ).toEqual(Array(4).fill(folded));
      }),
    );
  });
});
