import { retentionRules } from '@gantry/site';
import { expect, it } from 'vitest';
import { expiredUnder } from './retention.ts';

const ct = { modality: 'CT', callingAeTitle: 'CT01' };
const study = {
  date: '20100315',
  birthDate: '19500101',
  arrivedAt: new Date('2020-06-01T12:00Z'),
  isOrdered: false,
  series: [ct],
};
const mixed = { series: [ct, { modality: 'MG', callingAeTitle: 'MG01' }] };

/** The first day on whose morning the study may go. */
function firstDay(rules, facts) {
  const parsed = retentionRules.parse(rules.map((rule, at) => ({ name: `r${at}`, ...rule })));
  for (let day = Date.UTC(2020, 0); day < Date.UTC(2060, 0); day += 86_400_000)
    if (expiredUnder(parsed, { ...study, ...facts }, new Date(day)))
      return new Date(day).toISOString().slice(0, 10);
  return 'never';
}

const fifteen = { keepYears: 15 };
const ofChild = { ...fifteen, keepUntilPatientAge: 28 };

it.each([
  ['no rule', [], {}, 'never'],
  ['years from its date', [fifteen], {}, '2025-03-16'],
  ['years and days', [{ ...fifteen, keepDays: 10 }], {}, '2025-03-26'],
  ['an old study that has just come', [{ keepYears: 1 }], {}, '2020-07-02'],
  ['a cache', [{ keepDays: 0, keepDaysAfterArrival: 3 }], {}, '2020-06-05'],
  ['the longer of two rules', [{ keepYears: 11 }, fifteen], {}, '2025-03-16'],
  ['a rule for another modality', [{ ...fifteen, modalities: ['MR'] }], {}, 'never'],
  ['a rule for another device', [{ ...fifteen, callingAeTitles: ['CT02'] }], {}, 'never'],
  ['a series that no rule covers', [{ ...fifteen, modalities: ['CT'] }], mixed, 'never'],
  [
    'a series with a longer rule',
    [fifteen, { keepYears: 30, modalities: ['MG'] }],
    mixed,
    '2040-03-16',
  ],
  ['an adult', [ofChild], {}, '2025-03-16'],
  ['a child', [ofChild], { birthDate: '20080229' }, '2036-03-01'],
  ['no birth date', [ofChild], { birthDate: '' }, 'never'],
  ['a birth date that stands for none', [ofChild], { birthDate: '19000101' }, 'never'],
  ['no study date', [fifteen], { date: '' }, '2035-06-02'],
  ['a clock that was reset', [fifteen], { date: '19700101' }, '2035-06-02'],
  ['a date before the birth', [fifteen], { birthDate: '20150101' }, '2035-06-02'],
  ['an old date on an order that came here', [fifteen], { isOrdered: true }, '2035-06-02'],
])('%s', (_case, rules, facts, day) => {
  expect(firstDay(rules, facts)).toBe(day);
});
