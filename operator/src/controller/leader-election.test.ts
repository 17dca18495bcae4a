import { once } from 'node:events';
import { afterEach, expect, test } from 'vitest';
import { ApiError } from '../kubernetes/transport.ts';
import { anObject } from '../testing/objects.ts';
import { LeaderElection } from './leader-election.ts';

const patiently = { timeout: 30_000 };
const candidates = [];
afterEach(() => Promise.all(candidates.splice(0).map((candidate) => candidate.stop())));

/** Candidates for one Lease, which changes only from the version that the writer has read. */
function election(leaseSeconds: number) {
  const terms: string[] = [];
  let lease: ReturnType<typeof anObject>;
  function stand(identity: string) {
    const stopping = new AbortController();
    const candidate = { cutOff: false, stop: () => stopping.abort() ?? running };
    const get = async () => (candidate.cutOff ? Promise.reject(new Error('cut off')) : lease);
    const write = async ({ metadata, spec }) => {
      if (metadata.resourceVersion !== lease?.metadata.resourceVersion) throw new ApiError(409, '');
      lease = anObject('lease', { spec }, { resourceVersion: `${metadata.resourceVersion}+` });
      return lease;
    };
    const running = new LeaderElection({
      client: { get, create: write, replace: write },
      ...{ identity, leaseSeconds, lease: { namespace: 'system', name: 'lease' } },
      async lead(signal) {
        terms.push(`${identity} begins`);
        await once(signal, 'abort');
        terms.push(`${identity} ends`);
      },
      onContact() {},
      onError() {},
    }).run(stopping.signal);
    candidates.push(candidate);
    return candidate;
  }
  return { terms, stand };
}

test('a leader that is cut off stops before another begins, and stands again later', async () => {
  const { terms, stand } = election(1);
  const [a, b] = [stand('a'), stand('b')];
  await expect.poll(() => terms, patiently).toContain('a begins');
  a.cutOff = true;
  await expect.poll(() => terms, patiently).toContain('b begins');
  expect(terms.slice(0, 3)).toEqual(['a begins', 'a ends', 'b begins']);
  a.cutOff = false;
  await b.stop();
  await expect.poll(() => terms.at(-1), patiently).toBe('a begins');
});

test('a leader that stops frees the lease, so the next need not wait for it to expire', async () => {
  const { terms, stand } = election(3600);
  const a = stand('a');
  await expect.poll(() => terms, patiently).toContain('a begins');
  await a.stop();
  stand('b');
  await expect.poll(() => terms, patiently).toEqual(['a begins', 'a ends', 'b begins']);
});
