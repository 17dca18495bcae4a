import { expect, it } from 'vitest';
import { type Rules, runModel } from './model.ts';
import { randomFrom, weekOf } from './stories.ts';
import { endState, faultsOf } from './verdict.ts';

const WEEKS = Number(process.env.GANTRY_IDENTITY_WEEKS ?? 125);
const INTERLEAVINGS = 8;

/** All that goes wrong with one week, in its interleavings. */
async function faultsOfWeek(seed: number, choice: Parameters<typeof weekOf>[2], rules?: Rules) {
  const week = weekOf(seed, 1, choice);
  const random = randomFrom(seed + 1_000_000);
  const faults = new Set<string>();
  const states = new Set<string>();
  for (let run = 0; run < INTERLEAVINGS; run++) {
    const shown = await runModel(week, week.interleaved(random), random, rules);
    for (const fault of faultsOf(week, shown)) faults.add(`week ${seed}: ${fault}`);
    if (
      !week.hasMistakes &&
      shown.images.size < week.pictures.filter(({ isGone }) => !isGone).length
    )
      faults.add(`week ${seed}: the quarantine is not empty`);
    states.add(endState(week, shown).join('\n'));
  }
  if (states.size > 1) faults.add(`week ${seed}: the end state depends on the order of arrival`);
  return [...faults];
}

it(`files ${WEEKS * INTERLEAVINGS} deliveries of short weeks rightly, and each week alike`, {
  timeout: WEEKS * 1000,
}, async () => {
  for (let seed = 1; seed <= WEEKS; seed++) {
    expect(await faultsOfWeek(seed, { stories: 3, mistakes: seed % 3 !== 0 })).toEqual([]);
  }
});

it('files a week with every story in it', async () => {
  expect(await faultsOfWeek(1, undefined)).toEqual([]);
});

it.each([
  [
    'an issuer in the image vouches for its ID',
    { matching: 'pid,issuer?[familyname,givenname,middlename?,birthdate]' },
    /wrong chart: image/,
  ],
  ['an image is decided only when it arrives', { decideOnce: true }, /depends on the order/],
])('catches the rule that %s', async (_rule, rules, fault) => {
  const faults = [];
  for (let seed = 1; seed <= 40 && !fault.test(faults.join()); seed++) {
    faults.push(...(await faultsOfWeek(seed, { stories: 3, mistakes: true }, rules)));
  }
  expect(faults.join('\n')).toMatch(fault);
});
