import { json } from 'node:stream/consumers';
import { pause, REPUBLISH } from '@gantry/runtime';
import { serviceNames } from '@gantry/site';
import { Command, Option } from 'commander';
import { z } from 'zod';
import { type SiteOptions, siteClient, withSiteOptions } from '../site-client.ts';
import { ProgressLine } from '../tools/framework/progress-line.ts';

const jobList = z.object({
  jobs: z.array(
    z.object({ service: z.string(), state: z.string(), error: z.string(), done: z.number() }),
  ),
  unreachable: z.array(z.string()),
});

export async function run(args: string[]): Promise<number> {
  const { since, service, ...options } = withSiteOptions(new Command('gantry republish'))
    .description(
      'Has each service publish what it owns again, so that the others catch up. It changes no record.',
    )
    .option('--since <time>', 'only what has changed since, such as 2030-01-31T08:00:00Z')
    .addOption(new Option('--service <name>', 'only what this service owns').choices(serviceNames))
    .parse(args, { from: 'user' })
    .opts<SiteOptions & { since?: string; service?: string }>();
  if (since && !z.iso.datetime({ offset: true }).safeParse(since).success)
    throw new Error(
      `--since must be a time with its zone, such as 2030-01-31T08:00:00Z, not "${since}"`,
    );
  const send = await siteClient(options);
  const query = new URLSearchParams({ ...(since && { since }), ...(service && { service }) });
  (await send('POST', `/v1/operations/republish?${query}`)).resume();

  const progress = new ProgressLine({ logs: true });
  for (;;) {
    const { jobs, unreachable } = jobList.parse(
      await json(await send('GET', `/v1/operations/jobs?kind=${REPUBLISH}`)),
    );
    const open = jobs.filter(({ state }) => state !== 'cancelled');
    if (open.length + unreachable.length === 0) {
      progress.print(
        jobs.length > 0
          ? 'A republish job was cancelled.'
          : 'Published. Run gantry reconcile to check the copies.',
      );
      return jobs.length > 0 ? 1 : 0;
    }
    const states = open.map(
      ({ service, done, error }) => `${service}: ${error || `${done} batches`}`,
    );
    progress.show([...states, ...unreachable.map((name) => `${name} does not answer`)].join(', '));
    await pause(500);
  }
}
