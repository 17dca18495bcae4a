import { peer } from './peers.ts';
import { freePort, start, waitForPort } from './processes.ts';

/** An S3 server that keeps its bucket in memory. `manifests` makes a site use it. */
export async function startS3({ host = '127.0.0.1' } = {}) {
  const port = await freePort(host);
  const bucket = 'gantry';
  const server = start(peer('gofakes3'), [
    ...['-backend', 'memory', '-initialbucket', bucket, '-host', `${host}:${port}`, '-quiet'],
  ]);
  await waitForPort(port, host);
  const endpoint = `http://${host}:${port}`;
  const credentials = { AWS_ACCESS_KEY_ID: 'test', AWS_SECRET_ACCESS_KEY: 'test' };
  return {
    endpoint,
    port,
    bucket,
    credentials,
    manifests: {
      spec: { blobStore: { s3: { bucket, endpoint, secretName: 's3' } } },
      secrets: { s3: credentials },
    },
    stop: () => server.stop('SIGKILL'),
  };
}
