import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** Polls at an even pace, so that the time of a wait can be measured. */
export async function until(check: () => Promise<unknown>, everyMs = 10): Promise<void> {
  const deadline = Date.now() + 600_000;
  while (!(await check())) {
    if (Date.now() > deadline) throw new Error('the benchmark waited for ten minutes');
    await sleep(everyMs);
  }
}

export async function milliseconds(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

export function percentile(values: readonly number[], fraction: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(sorted.length * fraction))];
}

export const median = (values: readonly number[]) => percentile(values, 0.5);

/** Each contender in turn, round after round, so that a slow spell hits all. One round warms up. */
export async function inTurns<Name extends string>(
  rounds: number,
  contenders: Record<Name, () => Promise<number>>,
): Promise<Record<Name, number>> {
  const entries = Object.entries<() => Promise<number>>(contenders);
  const samples = entries.map((): number[] => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, [, measure]] of entries.entries()) {
      const value = await measure();
      if (round > 0) samples[index].push(value);
    }
  }
  const medians = entries.map(([name], index) => [name, median(samples[index])]);
  return Object.fromEntries(medians);
}

export function residentMiB(pid: number | undefined): number {
  return Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;
}

export const shown = (value: number, unit: string) =>
  `${value.toFixed(value < 10 ? 1 : 0)}${unit.startsWith('/') ? '' : ' '}${unit}`;

export interface Row {
  work: string;
  gantry: string;
  against?: string;
  ratio?: number;
}

export const TABLE_HEAD = '| Work | Gantry | Against | Ratio |\n|---|---|---|---|';

export function report({ work, gantry, against = '', ratio }: Row): void {
  console.log(`| ${work} | ${gantry} | ${against} | ${ratio ? `${ratio.toFixed(2)}x` : ''} |`);
}

/** Above 1, Gantry is faster, whether the unit is a time or a rate. */
export function reportBeside(
  work: string,
  unit: string,
  gantry: number,
  peer: number,
  name = 'Orthanc',
) {
  const ratio = unit === '/s' ? gantry / peer : peer / gantry;
  report({ work, gantry: shown(gantry, unit), against: `${name} ${shown(peer, unit)}`, ratio });
}

/** How many times as long it takes as it did at a tenth of the size. */
export function reportGrowth(work: string, large: number, small: number): void {
  const against = `${shown(small, 'ms')} at a tenth of the size`;
  report({ work, gantry: shown(large, 'ms'), against, ratio: large / small });
}
