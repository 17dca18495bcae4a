import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { waitFor } from '../support/index.ts';

const TOPICS = 'https://gantry.health/fhir/SubscriptionTopic';

export const subscription = (topic: string, endpoint: string, more = {}) => ({
  resourceType: 'Subscription',
  status: 'requested',
  topic: topic.includes(':') ? topic : `${TOPICS}/${topic}`,
  channelType: {
    system: 'http://terminology.hl7.org/CodeSystem/subscription-channel-type',
    code: 'rest-hook',
  },
  endpoint,
  content: 'id-only',
  ...more,
});

/** A subscriber. Each path is a hook of its own, which answers 200 unless `statuses` says else. */
export async function startReceiver() {
  const requests = [];
  const statuses = new Map<string, number>();
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const path = request.url.slice(1);
    const status = statuses.get(path) ?? 200;
    const bundle = body.startsWith('{') ? JSON.parse(body) : undefined;
    const { headers } = request;
    requests.push({ path, headers, body, bundle, status, first: bundle?.entry[0].resource });
    response.writeHead(status, { location: '/redirected' }).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const at = (path: string, type?: string) =>
    requests.filter((one) => one.path === path && (!type || one.first?.type === type));
  const events = (path: string) =>
    at(path, 'event-notification')
      .filter(({ status }) => status === 200)
      .flatMap(({ first }) => first.notificationEvent);
  return {
    port,
    statuses,
    at,
    url: (path: string) => `http://127.0.0.1:${port}/${path}`,
    /** The events that a hook took, once there are so many. */
    events: (path: string, count: number) =>
      waitFor(`${count} events at ${path}`, () => events(path).length >= count && events(path)),
    stop: () => server.close(),
  };
}
