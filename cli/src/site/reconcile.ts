import { json } from 'node:stream/consumers';
import { Command } from 'commander';
import { z } from 'zod';
import { type SiteOptions, siteClient, withSiteOptions } from '../site-client.ts';
import { ProgressLine } from '../tools/framework/progress-line.ts';

const text = z.string();
const difference = z.object({
  ...{ kind: text, key: text, owner: text, copy: text },
  ownerState: text.optional(),
  copyState: text.optional(),
});
const page = z.object({
  differences: z.array(difference),
  checked: z.number(),
  next: text.optional(),
});

function describe({ owner, ownerState, copy, copyState }: z.infer<typeof difference>): string {
  if (!ownerState) return `${copy} has it, and ${owner} does not`;
  return copyState
    ? `${copy} has ${copyState}, and ${owner} has ${ownerState}`
    : `${copy} lacks it`;
}

export async function run(args: string[]): Promise<number> {
  const options = withSiteOptions(new Command('gantry reconcile'))
    .description(
      "Reports where the services' copies differ from their owners. Exits 1 if any does.",
    )
    .parse(args, { from: 'user' })
    .opts<SiteOptions>();
  const send = await siteClient(options);
  const progress = new ProgressLine();
  let [records, found] = [0, 0];
  for (let cursor: string | undefined = '0.'; cursor; ) {
    const answer = page.parse(
      await json(await send('GET', `/v1/operations/differences?cursor=${cursor}`)),
    );
    for (const one of answer.differences)
      progress.print(`${one.kind} ${one.key}: ${describe(one)}`);
    records += answer.checked;
    found += answer.differences.length;
    progress.show(`${records} records`);
    cursor = answer.next;
  }
  progress.print(
    `${records} records compared, ${found || 'no'} ${found === 1 ? 'difference' : 'differences'}.`,
  );
  return found > 0 ? 1 : 0;
}
