import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { API_VERSION } from '@gantry/site';
import { projectRoot, waitFor } from '../../support/index.ts';
import { startCluster } from '../rig/cluster.ts';

export const IMAGE = 'localhost/gantry:0.1.0';
export const CHART = join(projectRoot, 'charts', 'gantry');
export const OPERATOR = 'gantry-system';
export const PATIENCE_MS = Number(process.env.GANTRY_TEST_PATIENCE_MS ?? 300_000);

/** One cluster for all scenarios, which run in order and build on each other. */
export const cluster = startCluster();
export const { inside, kubectl, helm, apply } = cluster;

export function eventually<Value>(what: string, check: () => Promise<Value>) {
  return waitFor(what, () => sleep(250).then(check), PATIENCE_MS);
}

const groups = {
  hospitalsites: API_VERSION,
  modalityaes: API_VERSION,
  deployments: 'apps/v1',
  horizontalpodautoscalers: 'autoscaling/v2',
  poddisruptionbudgets: 'policy/v1',
  networkpolicies: 'networking.k8s.io/v1',
  ingresses: 'networking.k8s.io/v1',
  leases: 'coordination.k8s.io/v1',
};

/** The objects of one namespace. Polling goes straight to the API, as kubectl is slow to start. */
export function namespaced(namespace: string) {
  const path = (plural: string, name = '') =>
    `${groups[plural] ? `/apis/${groups[plural]}` : '/api/v1'}/namespaces/${namespace}/${plural}/${name}`;
  const get = (plural: string, name: string) => inside.api('GET', path(plural, name));
  const list = async (plural: string) => (await inside.api('GET', path(plural))).items;
  return {
    get,
    list,
    names: async (plural: string) => (await list(plural)).map(({ metadata }) => metadata.name),
    patch: (plural: string, name: string, body: object) =>
      inside.api('PATCH', path(plural, name), body),
    remove: (plural: string, name: string) => inside.api('DELETE', path(plural, name)),
    apply: (...items: object[]) => apply(namespace, items),
    /** With the `restricted` Pod Security level enforced. */
    create() {
      const labels = { 'pod-security.kubernetes.io/enforce': 'restricted' };
      return inside.api('POST', '/api/v1/namespaces', { metadata: { name: namespace, labels } });
    },
    /** Waits until a condition, judged on the present generation, has this reason. */
    condition: (plural: string, name: string, type: string, reason: string) =>
      eventually(`${name} to have ${type}: ${reason}`, async () => {
        const { metadata, status } = await get(plural, name);
        const found = status.conditions.find((condition) => condition.type === type);
        if (found.reason === reason && found.observedGeneration === metadata.generation)
          return found;
        throw new Error(JSON.stringify(status.conditions));
      }),
  };
}

export const secret = (name: string, stringData: object) => ({
  apiVersion: 'v1',
  kind: 'Secret',
  metadata: { name },
  stringData,
});

export const resource = (kind: string, name: string, spec: object) => ({
  apiVersion: API_VERSION,
  kind,
  metadata: { name },
  spec,
});

let earlierCalls = 0;

export async function operatorCalls() {
  return (await inside.accountCalls())
    .slice(earlierCalls)
    .filter(({ user }) => user.endsWith(':gantry-operator'));
}

/** After an uninstall, which takes the Role from an operator that is still stopping. */
export async function forgetCalls() {
  earlierCalls = (await inside.accountCalls()).length;
}

/** The operator's writes so far, but for those that hold its Lease. */
export async function operatorWrites() {
  return (await operatorCalls()).filter(
    ({ verb, resource }) => !['get', 'list', 'watch'].includes(verb) && resource !== 'leases',
  );
}

/** Waits until the operator has made so many more passes over a site, which reads this Secret once in each. */
export async function passes(count: number, secretName: string) {
  const reads = async () =>
    (await operatorCalls()).filter(({ name }) => name === secretName).length;
  const before = await reads();
  await eventually(`${count} passes`, async () => (await reads()) > before + count);
}
