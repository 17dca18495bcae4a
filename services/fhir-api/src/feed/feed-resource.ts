import type { FeedResourceChanged } from '@gantry/proto';
import type { Transaction } from '@gantry/runtime';
import { isStored } from '../definitions/parameters.ts';
import { parseStored } from '../formats/json-text.ts';
import { isId } from '../formats/references.ts';
import { aliasOf, withSurvivors } from '../store/aliases.ts';
import type { ResourceStore } from '../store/store.ts';
import { applyDifference } from './merge.ts';
import { retired } from './patients.ts';
import { withProgress } from './progress.ts';

export async function applyFeedResource(
  store: ResourceStore,
  transaction: Transaction,
  { resourceType: type, id, version, json }: FeedResourceChanged,
): Promise<void> {
  const said = parseStored(json);
  if (!isStored(type) || !isId(id) || said.resourceType !== type) {
    throw new Error(`the feed sent a ${type} that this server cannot hold`);
  }
  const alias = type === 'Patient' ? await aliasOf(transaction, id) : undefined;
  const after = await withSurvivors(transaction, said);

  const target = alias && !alias.merged ? alias.patientId : id;
  await store.change(transaction, type, target, async ({ resource: current, sources }) => {
    if (sources.feed && sources.feed.version >= version) return undefined;
    const recorded = { ...sources, feed: { version, state: json } };
    const previous = sources.feed?.state;
    const before = previous ? await withSurvivors(transaction, parseStored(previous)) : undefined;
    let resource = applyDifference(current, before, after);
    if (alias?.merged) resource = retired(resource, alias.patientId);
    if (!current || after.status !== before?.status) resource = withProgress(resource, sources);
    return { resource, sources: recorded };
  });
}
