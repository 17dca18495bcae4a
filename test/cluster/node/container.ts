import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { peer, start } from '../../support/index.ts';
import type { Image } from '../rig/image.ts';

export interface Sandbox {
  image: Image;
  /** The pod's network namespace. */
  networkPath: string;
  volumesDirectory: string;
  hostsFile: string;
}

const quote = (word: string) => `'${word.replaceAll("'", `'\\''`)}'`;
const line = (...words: string[]) => words.map(quote).join(' ');

function mountsOf(container, { image: { root }, volumesDirectory, hostsFile }: Sandbox) {
  const bind = (from: string, to: string, readOnly: boolean) =>
    line('mount', '-o', readOnly ? 'bind,ro' : 'bind', from, join(root, to));
  const volumes = container.volumeMounts ?? [];
  for (const path of ['/proc', '/dev', ...volumes.map(({ mountPath }) => mountPath)]) {
    mkdirSync(join(root, path), { recursive: true });
  }
  const files = ['/etc/hosts', '/dev/null', '/dev/urandom'];
  for (const file of files) writeFileSync(join(root, file), '', { flag: 'a' });
  return [
    bind(root, '/', container.securityContext?.readOnlyRootFilesystem),
    line('mount', '-t', 'proc', 'proc', join(root, 'proc')),
    ...files.map((file) => bind(file === '/etc/hosts' ? hostsFile : file, file, false)),
    ...volumes.map((each) =>
      bind(join(volumesDirectory, each.name), each.mountPath, each.readOnly),
    ),
  ];
}

/** Runs a pod's container, or another command with the container's user, mounts and variables. */
export function startContainer(pod, sandbox: Sandbox, command?: string[]) {
  const [container] = pod.spec.containers;
  const { config, root } = sandbox.image;
  const security = { ...pod.spec.securityContext, ...container.securityContext };
  const user = security.runAsUser ? `${security.runAsUser}:${security.runAsGroup}` : config.User;
  if (security.runAsNonRoot && !/^[1-9]/.test(user)) throw new Error('the image runs as root');
  const variables = [
    ...config.Env,
    ...['KUBERNETES_SERVICE_HOST=10.96.0.1', 'KUBERNETES_SERVICE_PORT=443'],
    `HOSTNAME=${pod.metadata.name}`,
    ...(container.env ?? []).map(({ name, value = '' }) => `${name}=${value}`),
  ];
  const script = [
    'set -e',
    line('hostname', pod.metadata.name),
    ...mountsOf(container, sandbox),
    `exec ${line(
      ...['env', '-i', ...variables, peer('setpriv'), '--no-new-privs', peer('chroot')],
      ...[`--userspec=${user}`, `--groups=${security.fsGroup ?? ''}`, root],
      ...(command ?? [
        ...(container.command ?? config.Entrypoint),
        ...(container.args ?? config.Cmd),
      ]),
    )}`,
  ].join('\n');
  const started = start(peer('nsenter'), [
    `--net=${sandbox.networkPath}`,
    ...[peer('unshare'), '--mount', '--uts', '--pid', '--fork', 'sh', '-c', script],
  ]);
  return {
    ...started,
    /** To the container's own first process, and not to `unshare` around it. */
    signal(name: NodeJS.Signals) {
      const { pid } = started.child;
      try {
        const first = Number(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8'));
        if (first > 0) process.kill(first, name);
      } catch {
        // It has ended.
      }
    },
  };
}

export type Container = ReturnType<typeof startContainer>;
