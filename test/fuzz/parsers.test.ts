import { expect, test } from 'vitest';
import { seededRandom } from '../support/random.ts';
import { mutate } from './mutate.ts';
import { targets } from './targets.ts';

const SECONDS = Number(process.env.GANTRY_FUZZ_SECONDS ?? 0);
const LEAST_INPUTS = 500;

test.each(Object.keys(targets))(
  'damaged %s input gets a result or a clear error',
  async (name) => {
    const { seeds, tokens, check } = targets[name];
    const random = seededRandom();
    const failures = new Map<string, string>();
    const deadline = Date.now() + SECONDS * 1000;
    let inputs = 0;
    for (; inputs < LEAST_INPUTS || Date.now() < deadline; inputs++) {
      const input = mutate(seeds[inputs % seeds.length], tokens, random);
      try {
        await check(input);
      } catch (error) {
        const kind = error.stack.split('\n').slice(0, 2).join().replaceAll(/\d+/g, 'N');
        failures.set(kind, `${error.stack.slice(0, 600)}\ninput: ${input.toString('base64')}`);
      }
    }
    if (SECONDS > 0) console.log(`${name}: ${inputs} inputs`);
    expect([...failures.values()]).toEqual([]);
  },
  SECONDS * 1000 + 60_000,
);
