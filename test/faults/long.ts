// npm run test:faults -- [FAULTS [SITES [RECORD]]]      runs the fault test on new sites and seeds until so
// many faults have been injected, on so many sites at a time. Each seed that passes is added to the file
// RECORD, and a later run with the same file goes on from there.

import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { projectRoot, run } from '../support/index.ts';

const [
  wanted = '1000',
  sites = '4',
  record = join(tmpdir(), `gantry-faults-${process.pid}.jsonl`),
] = process.argv.slice(2);
const passed: { seed: number; recoveries: [name: string, seconds: number][] }[] = readFileSync(
  record,
  {
    encoding: 'utf8',
    flag: 'a+',
  },
)
  .split('\n')
  .flatMap((line) => (line ? JSON.parse(line) : []));
const failed: number[] = [];
let seed = Number(
  process.env.GANTRY_TEST_SEED ?? Math.max(0, ...passed.map((one) => one.seed)) + 1,
);

const recoveries = () => passed.flatMap((one) => one.recoveries);

async function keepGoing() {
  while (recoveries().length < Number(wanted) && failed.length < Number(sites)) {
    const own = seed++;
    const { code, stdout, stderr } = await run(
      join(projectRoot, 'node_modules/.bin/vitest'),
      ['run', 'test/faults', '--testNamePattern', 'whatever fails'],
      { env: { GANTRY_TEST_SEED: `${own}`, GANTRY_TEST_DATABASE_URL: 'unused', NO_COLOR: '1' } },
    );
    if (code !== 0) {
      const log = join(tmpdir(), `gantry-faults-${own}.log`);
      writeFileSync(log, stdout + stderr);
      failed.push(own);
      console.log(`Seed ${own} FAILED: see ${log}`);
      continue;
    }
    const lines = [...stdout.matchAll(/^Recovered in (\S+) s: (.*)$/gm)];
    passed.push({
      seed: own,
      recoveries: lines.map(([, seconds, name]) => [name, Number(seconds)]),
    });
    appendFileSync(record, `${JSON.stringify(passed.at(-1))}\n`);
    console.log(`Seed ${own} passed; ${recoveries().length} faults so far, in ${record}`);
  }
}

await Promise.all(Array.from({ length: Number(sites) }, keepGoing));
console.log('\n| Fault | Times | Median recovery | Longest |\n|---|---|---|---|');
for (const name of new Set(
  recoveries()
    .map(([one]) => one)
    .sort(),
)) {
  const times = recoveries()
    .flatMap(([one, seconds]) => (one === name ? seconds : []))
    .sort((a, b) => a - b);
  console.log(`| ${name} | ${times.length} | ${times[times.length >> 1]} s | ${times.at(-1)} s |`);
}
process.exit(failed.length > 0 ? 1 : 0);
