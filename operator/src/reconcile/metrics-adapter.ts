import { z } from 'zod';
import type { Client } from '../kubernetes/client.ts';
import { ASSOCIATIONS_METRIC } from '../manifests/scaling.ts';

const RECHECK_MS = 60_000;

const discovery = z.object({ resources: z.array(z.object({ name: z.string() })) }).optional();

/**
 * Tells whether an adapter serves the associations of pods. An HPA must not ask for them blindly:
 * with a metric that is missing, it never scales down.
 */
export function adapterCheck(client: Pick<Client, 'read'>): () => Promise<boolean> {
  let present = false;
  let nextCheck = 0;
  return async () => {
    if (performance.now() < nextCheck) return present;
    try {
      const served = discovery.parse(await client.read('/apis/custom.metrics.k8s.io/v1beta1'));
      present =
        served?.resources.some(({ name }) => name === `pods/${ASSOCIATIONS_METRIC}`) ?? false;
    } catch {
      // An adapter that is restarting answers 503: the HPAs stay as they are.
    }
    nextCheck = performance.now() + RECHECK_MS;
    return present;
  };
}
