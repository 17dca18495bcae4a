import { readFileSync } from 'node:fs';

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
  target?: string;
  met?: boolean;
}

export const TABLE_HEAD =
  '| Work | Gantry | Against | Ratio | Target | Met |\n|---|---|---|---|---|---|';

export function report({ work, gantry, against, ratio, target, met }: Row): void {
  const verdict = met === undefined ? '' : met ? 'yes' : '**no**';
  const cells = [work, gantry, against, ratio && `${ratio.toFixed(2)}x`, target, verdict];
  console.log(`| ${cells.map((cell) => cell ?? '').join(' | ')} |`);
}

export function reportRatio(row: Omit<Row, 'ratio'>, ratio: number, atLeast: number): void {
  report({ ...row, ratio, target: `at least ${atLeast}x`, met: ratio >= atLeast });
}

export function reportGrowth(work: string, large: number, small: number, atMost: number): void {
  const ratio = large / small;
  const against = `${shown(small, 'ms')} at a tenth of the size`;
  report({
    work,
    gantry: shown(large, 'ms'),
    against,
    ratio,
    target: `at most ${atMost}x`,
    met: ratio <= atMost,
  });
}
