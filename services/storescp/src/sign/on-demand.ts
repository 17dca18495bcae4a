import type { ServiceContext } from '@gantry/runtime';
import { loadUnsigned } from '../index/signatures.ts';
import type { StoredObject } from '../index/stored-object.ts';
import { RETRIEVAL_DEADLINE_MS, unlessSignerIsDown } from './for-retrieval.ts';
import { signInstances } from './sign-instances.ts';

const GROUP = 16;
/** More than this would keep the receiver waiting for seconds. */
const GROUP_BYTES = 256 * 2 ** 20;

async function signed<Stored extends StoredObject>(context: ServiceContext, group: Stored[]) {
  const keys = group.filter((one) => one.awaitsSignature).map(({ key }) => key);
  const found = await unlessSignerIsDown(context, async () => {
    const current = await loadUnsigned(context.database, keys);
    const waiting = current.filter(({ awaitsSignature }) => awaitsSignature);
    return { current, ...(await signInstances(context, waiting, RETRIEVAL_DEADLINE_MS)) };
  });
  return group.map((stored) => {
    const same = found?.current.find(
      ({ key, revision }) => key === stored.key && revision === stored.revision,
    );
    const signature = same && (found?.signatures.get(same.key) ?? same.signature);
    return signature ? { ...stored, signature } : stored;
  });
}

/** The objects in their order. Those that are wanted before the backlog reaches them are signed. */
export async function* withSignatures<Stored extends StoredObject>(
  context: ServiceContext,
  objects: AsyncIterable<Stored> | Iterable<Stored>,
  wanted: (stored: Stored) => boolean,
): AsyncGenerator<Stored> {
  const group: Stored[] = [];
  const flush = () => (group.length > 0 ? signed(context, group.splice(0)) : []);
  for await (const stored of objects) {
    const due = stored.awaitsSignature && stored.size <= GROUP_BYTES && wanted(stored);
    const bytes = group.reduce((sum, { size }) => sum + size, stored.size);
    if (!due || group.length === GROUP || bytes > GROUP_BYTES) yield* await flush();
    if (due) group.push(stored);
    else yield stored;
  }
  yield* await flush();
}
