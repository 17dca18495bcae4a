import { type OrderProgressed, StepStatus } from '@gantry/proto';
import type { Transaction } from '@gantry/runtime';
import type { Resource } from '../formats/json.ts';
import { parseStored } from '../formats/json-text.ts';
import type { ResourceStore, Sources } from '../store/store.ts';

const requestStatus: Record<string, string | undefined> = {
  [StepStatus.STARTED]: 'active',
  [StepStatus.COMPLETED]: 'completed',
  [StepStatus.DISCONTINUED]: 'revoked',
};

const isFinal = (status: unknown) =>
  status === 'completed' || status === 'revoked' || status === 'entered-in-error';

/** An order that its placer has ended stays so; an open one shows how far the work has come. */
export function withProgress(request: Resource, { progress }: Sources): Resource {
  const status = requestStatus[progress?.state ?? ''];
  return status && !isFinal(request.status) ? { ...request, status } : request;
}

/** The event is remembered even if its ServiceRequest has not arrived yet. */
export async function applyProgress(
  store: ResourceStore,
  transaction: Transaction,
  { orderId, version, status }: OrderProgressed,
): Promise<void> {
  await store.change(transaction, 'ServiceRequest', orderId, ({ resource, sources }) => {
    if (sources.progress && sources.progress.version >= version) return undefined;
    const recorded = { ...sources, progress: { version, state: status } };
    if (!resource) return { sources: recorded };
    // A discontinued exam may be taken up again.
    const placed = sources.feed?.state ? parseStored(sources.feed.state).status : undefined;
    const endedByProgress =
      resource.status === requestStatus[sources.progress?.state ?? ''] && !isFinal(placed);
    const open = endedByProgress ? { ...resource, status: 'active' } : resource;
    return { resource: withProgress(open, recorded), sources: recorded };
  });
}
