import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, peer, start, temporaryDirectory } from '../support/index.ts';

export async function startJaeger() {
  const [otlp, query, grpc] = await Promise.all(Array.from({ length: 3 }, () => freePort()));
  const directory = temporaryDirectory();
  const configuration = {
    service: {
      extensions: ['jaeger_storage', 'jaeger_query'],
      pipelines: { traces: { receivers: ['otlp'], exporters: ['jaeger_storage_exporter'] } },
      telemetry: { metrics: { level: 'none' } },
    },
    extensions: {
      jaeger_storage: { backends: { memory: { memory: { max_traces: 100_000 } } } },
      jaeger_query: {
        storage: { traces: 'memory' },
        http: { endpoint: `127.0.0.1:${query}` },
        grpc: { endpoint: `127.0.0.1:${grpc}` },
      },
    },
    receivers: { otlp: { protocols: { http: { endpoint: `127.0.0.1:${otlp}` } } } },
    exporters: { jaeger_storage_exporter: { trace_storage: 'memory' } },
  };
  writeFileSync(join(directory, 'jaeger.yaml'), JSON.stringify(configuration));
  const process = start(peer('jaeger'), ['--config', join(directory, 'jaeger.yaml')]);
  const api = async (path: string) =>
    (await (await fetch(`http://127.0.0.1:${query}/api${path}`)).json()).data;
  await process.until('Jaeger to start', () => api('/services').then(() => true));
  return { otlpEndpoint: `http://127.0.0.1:${otlp}`, api };
}
