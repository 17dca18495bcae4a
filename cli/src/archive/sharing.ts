import { Option } from 'commander';
import { z } from 'zod';
import type { SiteOptions } from '../site-client.ts';
import { repeated } from '../site-client.ts';
import { streamOutput } from '../tools/framework/output-file.ts';
import { fraction } from '../tools/framework/progress-line.ts';
import { processTerminal } from '../tools/framework/terminal.ts';
import type { AddCommand } from './api.ts';
import { archiveApi, counted, queryOf } from './api.ts';

const instances = z.object({
  there: z.number(),
  stored: z.number(),
  quarantined: z.number(),
  hidden: z.number(),
  missing: z.number(),
});
const pullShape = z.object({
  id: z.string(),
  state: z.string(),
  error: z.string().nullable(),
  until: z.string(),
  listedUntil: z.string().nullable(),
  unlistedDays: z.array(z.string()),
  studies: z.object({ found: z.number(), waiting: z.number(), incomplete: z.number() }),
  instances,
});
const pulled = z.object({
  studies: z.array(
    z.object({
      studyInstanceUid: z.string(),
      date: z.string(),
      error: z.string(),
      counts: instances.partial().nullable(),
    }),
  ),
});

function describeInstances({
  there,
  stored = 0,
  ...others
}: Partial<z.infer<typeof instances>>): string {
  const rest = Object.entries(others).flatMap(([kind, count]) =>
    count ? `, ${count} ${kind}` : [],
  );
  return `${there ?? 'an unknown number of'} images there, ${stored} here${rest.join('')}`;
}

function progressOf({
  state,
  error,
  until,
  listedUntil,
  studies,
  instances,
}: z.infer<typeof pullShape>) {
  if (state === 'finished' || state === 'cancelled') return undefined;
  if (error) return `Waiting, as ${error}`;
  if (listedUntil !== until)
    return `Listed up to ${listedUntil ?? 'no day yet'}: ${counted(studies.found, 'study', 'studies')}`;
  return `Studies: ${fraction(studies.found - studies.waiting, studies.found)}; ${instances.stored} images`;
}

interface PullOptions extends SiteOptions {
  since: string;
  until: string;
  by: string;
  modality?: string[];
  rate?: number;
  hours?: string;
  all?: boolean;
}

async function pull(
  from: string,
  { since, until, by, modality, rate, hours, all, ...options }: PullOptions,
) {
  const api = await archiveApi(options);
  const wanted = {
    from,
    since,
    until,
    hours,
    by: by === 'get' ? 'Get' : 'Move',
    modalities: modality,
    imagesPerSecond: rate,
  };
  const { id } = await api.read(pullShape, 'pulls', wanted);
  console.log(
    `Pull ${id} runs in the site. It goes on if you press Ctrl-C, and this command shows it again.`,
  );
  const result = await api.follow(pullShape, `pulls/${id}`, progressOf);
  if (result.state === 'cancelled')
    throw new Error('the pull was cancelled: run this again to go on');
  for await (const { studies } of api.pages(pulled, `pulls/${id}/studies?differing=${!all}`)) {
    for (const { studyInstanceUid, date, counts, error } of studies)
      console.log(
        `${studyInstanceUid}  ${date}  ${describeInstances(counts ?? {})}${error && `: ${error}`}`,
      );
  }
  for (const day of result.unlistedDays)
    console.log(`${from} did not list all studies of ${day}: raise its limit on answers`);
  console.log(
    `${counted(result.studies.found, 'study', 'studies')}, ${result.studies.incomplete} incomplete: ${describeInstances(result.instances)}.`,
  );
  if (result.studies.incomplete + result.unlistedDays.length + result.instances.quarantined > 0)
    process.exitCode = 1;
}

type Cleaning = SiteOptions & { deidentify?: string };

async function sendStudy(
  studyInstanceUid: string,
  { to: destination, deidentify, ...options }: Cleaning & { to: string },
) {
  const api = await archiveApi(options);
  const list = z.object({
    forwards: z.array(
      z.object({ id: z.number(), state: z.string(), instances: z.number(), error: z.string() }),
    ),
  });
  const path = `forwards?${queryOf({ destination, studyInstanceUid })}`;
  const failedIn = ({ forwards }: z.infer<typeof list>) =>
    forwards.find(({ state }) => state === 'failed');
  const before = failedIn(await api.read(list, path))?.instances ?? 0;
  const { instances: total } = await api.read(z.object({ instances: z.number() }), 'forwards', {
    destination,
    studyInstanceUid,
    deidentify,
  });
  const last = await api.follow(list, path, ({ forwards }) => {
    const pending = forwards.find(({ state }) => state === 'pending');
    return (
      pending &&
      `${counted(pending.instances, 'image')} to go${pending.error && `: ${pending.error}`}`
    );
  });
  const failed = Math.max(0, (failedIn(last)?.instances ?? 0) - before);
  console.log(
    `Sent ${total - failed} of ${counted(total, 'image')} to ${destination}.${failed > 0 ? ` For the rest: ${failedIn(last)?.error}` : ''}`,
  );
  if (failed > 0) process.exitCode = 1;
}

async function exportStudy(study: string, file: string, { deidentify, ...options }: Cleaning) {
  const { send } = await archiveApi(options);
  const response = await send(
    'GET',
    `/dicomweb/studies/${encodeURIComponent(study)}?${queryOf({ deidentify })}`,
    undefined,
    'application/zip',
  );
  await streamOutput(processTerminal, file, response);
  for (const [, text] of String(response.headers.warning).matchAll(/"([^"]*)"/g))
    console.error(text);
}

export function addSharingCommands(command: AddCommand): void {
  command('pull <archive>', 'bring studies from another archive, and compare their counts')
    .requiredOption('--since <date>', 'the first study date, such as 2015-01-01')
    .requiredOption('--until <date>', 'the last')
    .addOption(
      new Option('--by <service>', 'for a ModalityAE: C-MOVE or C-GET')
        .choices(['move', 'get'])
        .default('move'),
    )
    .option('--modality <code>', 'only studies that have this one; may be repeated', repeated)
    .option('--rate <images>', 'at most so many a second', (text) => Number(text) || 0)
    .option('--hours <from-to>', "only at these times on the site's clock, such as 22:00-06:00")
    .option('--all', 'report every study, not only those that differ')
    .action(pull);

  const project = [
    '--deidentify <project>',
    'de-identified for one of spec.deidentification',
  ] as const;
  command('send <study>', 'send a study to a device')
    .requiredOption('--to <ae-title>', 'a ModalityAE with an address')
    .option(...project)
    .action(sendStudy);
  command('export <study> <file>', 'write a study as a ZIP file with a DICOMDIR')
    .option(...project)
    .action(exportStudy);
}
