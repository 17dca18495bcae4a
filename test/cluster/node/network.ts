import { mkdirSync } from 'node:fs';
import { peer, runOk } from '../../support/index.ts';

/** The address of the node, and of all that runs outside pods. */
export const NODE_ADDRESS = '10.244.0.1';
export const SERVICE_RANGE = '10.96.0.0/16';

const ip = (lines: string[], ...options: string[]) =>
  runOk(peer('ip'), [...options, '-batch', '-'], { input: `${lines.join('\n')}\n` });

/** A bridge with no route out. The caller is in network and mount namespaces of its own. */
export async function createNetwork() {
  if (process.pid !== 1) throw new Error('the test network belongs in a namespace of its own');
  mkdirSync('/run/netns', { recursive: true });
  await runOk('mount', ['-t', 'tmpfs', 'netns', '/run/netns']);
  await ip([
    'link set lo up',
    // A fixed hardware address: a bridge would otherwise take another as pods come and go.
    'link add pods address 02:00:00:00:00:01 type bridge',
    `address add ${NODE_ADDRESS}/16 dev pods`,
    'link set pods up',
    `route add local ${SERVICE_RANGE} dev lo src ${NODE_ADDRESS}`,
  ]);
}

let count = 1;

export async function createPodNetwork() {
  const name = `pod${++count}`;
  const address = `10.244.${count >> 8}.${count & 255}`;
  await ip([
    `netns add ${name}`,
    `link add ${name} type veth peer name eth0 netns ${name}`,
    `link set ${name} master pods up`,
  ]);
  const inside = ['link set lo up', `address add ${address}/16 dev eth0`, 'link set eth0 up'];
  await ip([...inside, `route add default via ${NODE_ADDRESS}`], '-netns', name);
  return { address, path: `/run/netns/${name}`, remove: () => ip([`netns delete ${name}`]) };
}
