// The first process of the cluster's network, mount and PID namespaces. It starts everything, and
// answers the test's calls. When it ends, the kernel ends every other process in them.
import { join } from 'node:path';
import pg from 'pg';
import { EmbeddedPostgres } from '../../../cli/src/postgres/embedded.ts';
import {
  type RunOptions,
  run,
  startKafka,
  startOtlpReceiver,
  startS3,
} from '../../support/index.ts';
import { createNetwork, NODE_ADDRESS } from '../node/network.ts';
import { startNode } from '../node/node.ts';
import { startControlPlane } from './control-plane.ts';
import type { Image } from './image.ts';

async function startInside(directory: string) {
  await createNetwork();
  const host = NODE_ADDRESS;
  const [{ api, kubeconfig, ...controlPlane }, postgres, kafka, s3, otlp] = await Promise.all([
    startControlPlane(directory),
    EmbeddedPostgres.start(join(directory, 'postgres'), {
      host,
      port: 5432,
      settings: { fsync: 'off' },
    }),
    startKafka({ host }),
    startS3({ host }),
    startOtlpReceiver({ host }),
  ]);
  const images: Record<string, Image> = {};
  const env = {
    KUBECONFIG: kubeconfig,
    KUBECACHEDIR: join(directory, 'kube-cache'),
    HELM_CACHE_HOME: join(directory, 'helm-cache'),
  };
  return {
    ...controlPlane,
    ...(await startNode(api, directory, images)),
    api: api.call,
    addImage: (name: string, image: Image) => void Object.assign(images, { [name]: image }),
    backends: () => ({
      databaseUrl: postgres.url,
      kafka: kafka.secure,
      plainBroker: kafka.broker,
      s3: s3.manifests,
      otlpEnv: otlp.env,
    }),
    async createDatabase(name: string) {
      const client = new pg.Client(postgres.url);
      await client.connect();
      await client.query(`CREATE DATABASE ${name}`).finally(() => client.end());
      return new URL(name, postgres.url).href;
    },
    stopKafka: async () => void (await kafka.stop()),
    startKafka: kafka.start,
    spans: () => otlp.spans,
    run: (command: string, args: string[], options?: RunOptions) =>
      run(command, args, { ...options, env: { ...env, ...options?.env } }),
    async fetch(url: string, init?: RequestInit) {
      const response = await fetch(url, init);
      const bytes = Buffer.from(await response.arrayBuffer());
      return { status: response.status, bytes, text: bytes.toString() };
    },
  };
}

export type Inside = Awaited<ReturnType<typeof startInside>>;

process.on('disconnect', () => process.exit(0));
const starting = startInside(process.argv[2]);
process.on('message', async ({ id, method, args }) => {
  try {
    process.send({ id, value: await (await starting)[method](...args) });
  } catch (error) {
    process.send({ id, error: `${error.message}${error.cause ? `: ${error.cause}` : ''}` });
  }
});
