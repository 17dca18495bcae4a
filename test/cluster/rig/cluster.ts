import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { peer, projectRoot, temporaryDirectory } from '../../support/index.ts';
import type { Inside } from './inside.ts';

type Remote = {
  [Name in keyof Inside]: (
    ...args: Parameters<Inside[Name]>
  ) => Promise<Awaited<ReturnType<Inside[Name]>>>;
};

/** A cluster in namespaces of its own. Its addresses mean nothing outside: go through `inside`. */
export function startCluster() {
  const directory = temporaryDirectory();
  if (process.getuid() !== 0)
    throw new Error('the cluster tests make namespaces, and so must run as root');
  const child = spawn(
    peer('unshare'),
    [
      ...['--net', '--mount', '--pid', '--fork', '--mount-proc', '--kill-child', process.execPath],
      ...['--import', join(projectRoot, 'node_modules/tsx/dist/loader.mjs')],
      ...[join(import.meta.dirname, 'inside.ts'), directory],
    ],
    { stdio: ['ignore', 'inherit', 'inherit', 'ipc'], serialization: 'advanced' },
  );
  const exited = once(child, 'exit');
  const ended = exited.then(([code]) => ({ error: `the cluster has ended with ${code}` }));
  const waiting = new Map();
  child.on('message', ({ id, ...answer }) => waiting.get(id)(answer));

  async function call(method: string | symbol, args: unknown[]) {
    const id = waiting.size;
    const answer = new Promise((resolve) => waiting.set(id, resolve));
    child.send({ id, method, args }, () => {});
    const { value, error } = await Promise.race([answer, ended]);
    waiting.set(id, undefined);
    if (error) throw new Error(error);
    return value;
  }
  const inside = new Proxy({} as Remote, {
    get:
      (_, method) =>
      (...args: unknown[]) =>
        call(method, args),
  });

  async function runOk(program: string, args: string[], input?: string) {
    const { code, stdout, stderr } = await inside.run(peer(program), args, { input });
    if (code !== 0) throw new Error(`${program} ${args.join(' ')}: ${stdout}${stderr}`);
    return stdout;
  }

  return {
    inside,
    /** Runs an outside program within the cluster's network; a failure throws, with its output. */
    runOk,
    kubectl: (...args: string[]) => runOk('kubectl', args),
    helm: (...args: string[]) => runOk('helm', args),
    apply: (namespace: string, items: object[], ...flags: string[]) =>
      runOk(
        'kubectl',
        ['apply', '--namespace', namespace, '--filename=-', ...flags],
        items.map((item) => JSON.stringify(item)).join('\n'),
      ),
    async stop() {
      if (child.connected) child.disconnect();
      await exited;
    },
  };
}

export type Cluster = ReturnType<typeof startCluster>;
