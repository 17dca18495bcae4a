import type { DependencyStatus } from '@gantry/proto';
import type { Dependency } from '@gantry/site';
import { type Loop, startLoop } from '../loop.ts';
import type { Logger } from '../telemetry/log.ts';
import type { Meter } from '../telemetry/metrics.ts';
import { type Check, examine } from './findings.ts';

const TICK_MS = 5_000;
/** While it works. One that has failed is tried at each tick. */
const EVERY_MS: Record<Dependency, number> = {
  database: 10_000,
  kafka: 15_000,
  'blob-store': 15_000,
  issuer: 30_000,
};

interface Known {
  status: DependencyStatus | undefined;
  at: number;
}

/** What a replica knows of the systems that it depends on. It needs none of them to tell. */
export class DependencyMonitor {
  private readonly known = new Map<Dependency, Known>();
  private loops: Loop[] = [];

  constructor(
    private readonly checks: Record<Dependency, Check>,
    private readonly names: readonly Dependency[],
    private readonly log: Logger,
  ) {}

  get report() {
    return {
      dependencies: this.names.flatMap((name) => this.known.get(name)?.status ?? []),
      unchecked: this.names.filter((name) => !this.known.has(name)),
    };
  }

  start(meter: Meter): void {
    this.loops = this.names.map((name) =>
      startLoop(
        `checking ${name}`,
        { intervalMs: TICK_MS },
        (stop) => this.update(name, stop),
        this.log,
      ),
    );
    const gauge = (metric: string, description: string, read: (one: DependencyStatus) => number) =>
      meter.createGauge(metric, { description }, (observe) => {
        for (const one of this.report.dependencies) observe(read(one), { dependency: one.name });
      });
    gauge('gantry_dependency_up', 'Whether a system that the service needs can be used.', (one) =>
      one.error ? 0 : 1,
    );
    gauge(
      'gantry_dependency_warnings',
      'Settings of that system that should be changed.',
      (one) => one.warnings.length,
    );
  }

  async stop(): Promise<void> {
    await Promise.all(this.loops.map((loop) => loop.stop()));
  }

  private async update(dependency: Dependency, stopping: AbortSignal): Promise<void> {
    const { status: before, at = 0 } = this.known.get(dependency) ?? {};
    const worked = before?.error === '';
    if (worked && Date.now() - at < EVERY_MS[dependency]) return;
    const status = await examine(dependency, () => this.checks[dependency](!worked), stopping);
    if (stopping.aborted) return;
    // What only a thorough look at the blob store finds holds until the next one.
    if (status && worked && dependency === 'blob-store') status.warnings = before.warnings;
    this.known.set(dependency, { status, at: Date.now() });
    if (status?.error && !before?.error)
      this.log.error({ dependency }, `cannot be used: ${status.error}`);
    if (before?.error && !status?.error) this.log.info({ dependency }, 'can be used again');
    for (const warning of status?.warnings ?? [])
      if (!before?.warnings.includes(warning)) this.log.warn({ dependency }, warning);
  }
}
