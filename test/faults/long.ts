// npm run test:faults -- [FAULTS [SITES]]      runs the fault test on new sites and seeds until so many
// faults have been injected, on so many sites at a time

import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { projectRoot, run } from '../support/index.ts';

const [wanted = 1000, sites = 4] = process.argv.slice(2).map(Number);
const recoveries = new Map<string, number[]>();
const failed: number[] = [];
let seed = Number(process.env.GANTRY_TEST_SEED ?? 1);

const count = () => [...recoveries.values()].flat().length;

async function keepGoing() {
  while (count() < wanted && failed.length < sites) {
    const own = seed++;
    const { code, stdout, stderr } = await run(
      join(projectRoot, 'node_modules/.bin/vitest'),
      ['run', 'test/faults', '--testNamePattern', 'whatever fails'],
      { env: { GANTRY_TEST_SEED: `${own}`, GANTRY_TEST_DATABASE_URL: 'unused', NO_COLOR: '1' } },
    );
    const log = join(tmpdir(), `gantry-faults-${own}.log`);
    if (code !== 0) writeFileSync(log, stdout + stderr);
    if (code !== 0) failed.push(own);
    for (const [, seconds, name] of code === 0
      ? stdout.matchAll(/^Recovered in (\S+) s: (.*)$/gm)
      : [])
      recoveries.set(name, [...(recoveries.get(name) ?? []), Number(seconds)]);
    console.log(
      `Seed ${own} ${code === 0 ? 'passed' : `FAILED: see ${log}`}; ${count()} faults so far`,
    );
  }
}

await Promise.all(Array.from({ length: sites }, keepGoing));
console.log('\n| Fault | Times | Median recovery | Longest |\n|---|---|---|---|');
for (const [name, times] of [...recoveries].sort()) {
  const sorted = times.toSorted((a, b) => a - b);
  console.log(
    `| ${name} | ${times.length} | ${sorted[times.length >> 1]} s | ${sorted.at(-1)} s |`,
  );
}
process.exit(failed.length > 0 ? 1 : 0);
