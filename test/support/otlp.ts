import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export interface ReceivedSpan {
  service: string;
  name: string;
  traceId: string;
  spanId: string;
  parentSpanId?: string;
  links: { traceId: string; spanId: string }[];
  attributes: Record<string, unknown>;
}

const attributesOf = (list: { key: string; value: object }[] = []) =>
  Object.fromEntries(list.map(({ key, value }) => [key, Object.values(value)[0]]));

/** Receives OTLP/HTTP in its JSON encoding. `env` makes a site send to it. */
export async function startOtlpReceiver({ host = '127.0.0.1' } = {}) {
  const spans: ReceivedSpan[] = [];
  const bodies: string[] = [];
  const server = createServer(async (request, response) => {
    const body = await text(request).catch(() => '{}');
    bodies.push(body);
    for (const { resource, scopeSpans } of JSON.parse(body).resourceSpans ?? []) {
      const service = attributesOf(resource.attributes)['service.name'];
      for (const scope of scopeSpans) {
        for (const span of scope.spans) {
          spans.push({ links: [], ...span, service, attributes: attributesOf(span.attributes) });
        }
      }
    }
    response.setHeader('content-type', 'application/json').end('{}');
  });
  await once(server.listen(0, host), 'listening');
  const endpoint = `http://${host}:${(server.address() as AddressInfo).port}`;
  return {
    spans,
    bodies,
    endpoint,
    env: {
      OTEL_EXPORTER_OTLP_ENDPOINT: endpoint,
      OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
      OTEL_BSP_SCHEDULE_DELAY: '200',
    },
    stop: () => server.close().closeAllConnections(),
  };
}
