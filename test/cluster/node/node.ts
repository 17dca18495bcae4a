import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runOk, waitFor } from '../../support/index.ts';
import type { Image } from '../rig/image.ts';
import type { Api } from './api.ts';
import { startContainer } from './container.ts';
import { PodRun } from './pod.ts';
import { startServiceProxy } from './service-proxy.ts';
import { volumeWriter } from './volumes.ts';

const NODE = 'test-node';

/**
 * Takes the place of the scheduler, the kubelet and kube-proxy, and knows nothing of Gantry. A pod
 * stays Pending when its image is not among `images`, or its namespace's name begins with `idle`.
 */
export async function startNode(api: Api, directory: string, images: Record<string, Image>) {
  const hostsFile = join(directory, 'hosts');
  writeFileSync(hostsFile, '127.0.0.1 localhost\n');
  // The tests' own clients find Services by name too.
  await runOk('mount', ['--bind', hostsFile, '/etc/hosts']);
  await api.call('POST', '/api/v1/nodes', { metadata: { name: NODE } });
  startServiceProxy(api, hostsFile);
  const writeVolumes = volumeWriter(api, join(directory, 'claims'));
  const runs = new Map<string, PodRun>();
  const pods = api.mirror('/api/v1/pods', () => pods.forEach(admit));

  function admit(pod, key: string) {
    const { uid, namespace, name } = pod.metadata;
    const image = images[pod.spec.containers[0].image];
    if (runs.has(uid) || !image || namespace.startsWith('idle')) return;
    const current = () => (pods.get(key)?.metadata.uid === uid ? pods.get(key) : undefined);
    const volumesDirectory = join(directory, 'pods', uid);
    const run = new PodRun(pod, { api, image, hostsFile, volumesDirectory, writeVolumes, current });
    runs.set(uid, run);
    const binding = { metadata: { name }, target: { kind: 'Node', name: NODE } };
    const bind = () =>
      api.call('POST', `/api/v1/namespaces/${namespace}/pods/${name}/binding`, binding);
    void waitFor('the binding', () => !current() || current().spec.nodeName || bind(), 300_000)
      .then(() => run.run())
      .catch((error) => console.error(`pod ${key}:`, error));
  }

  function runOf(name: string) {
    const run = [...runs.values()].find(({ pod }) => pod.metadata.name === name);
    if (!run) throw new Error(`pod ${name} has not run on this node`);
    return run;
  }

  return {
    /** Like `kubectl exec`, which needs a kubelet. */
    exec: (name: string, command: string[]) =>
      startContainer(runOf(name).pod, runOf(name).sandbox, command).exited,
    signalPod: (name: string, signal: NodeJS.Signals) =>
      runOf(name).containers.at(-1)?.signal(signal),
    claimFiles: (namespace: string, name: string) =>
      readdirSync(join(directory, 'claims', namespace, name), {
        recursive: true,
        encoding: 'utf8',
      }),
    /** The output of every pod that ever ran, by its name. */
    logs: (): Record<string, string> =>
      Object.fromEntries(
        [...runs.values()].map(({ pod, containers }) => [
          pod.metadata.name,
          containers.map((container) => container.output()).join(''),
        ]),
      ),
  };
}
