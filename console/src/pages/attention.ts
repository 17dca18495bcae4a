import { get, post } from '../api.ts';
import { type Content, form, h, link, section, table, time, toned } from '../dom.ts';
import { quarantine } from './attention-images.ts';
import { conflicts, reviews } from './attention-patients.ts';
import { outages } from './devices.ts';

interface ParkedEvent {
  service: string;
  id: string;
  type: string;
  parkedAt: string;
  error: string;
}

interface Forward {
  destination: string;
  studyInstanceUid: string;
  accessionNumber: string;
  state: string;
  instances: number;
  error: string;
}

interface Delivery {
  id: number;
  route: string;
  type: string;
  state: string;
  lastError: string | null;
}

/** A button that posts, and says so. */
function action(label: string, outcome: string, path: string, body?: object): HTMLElement {
  return form(label, [], () => post(path, body).then(() => toned('good', outcome)));
}

async function parkedEvents(): Promise<Content> {
  type Parked = { events: ParkedEvent[]; unreachable: string[] };
  const { events, unreachable } = await get<Parked>('v1/operations/parked-events');
  return [
    outages(unreachable),
    table(events, 'No events are parked.', {
      Parked: ({ parkedAt }) => time(parkedAt),
      Service: ({ service }) => service,
      Event: ({ type }) => type,
      Error: ({ error }) => error,
      Action: ({ service, id }) =>
        action('Replay', 'Applied', `v1/operations/parked-events/${service}/${id}/replay`),
    }),
  ];
}

const failing = (state: string) => (state === 'failed' ? toned('bad', 'given up') : 'still trying');

async function forwards(): Promise<Content> {
  const all = await get<{ forwards: Forward[] }>('archive/v1/forwards', { limit: 1000 });
  const failed = all.forwards.filter((forward) => forward.error);
  return table(failed, 'No forward of images has failed.', {
    To: ({ destination }) => destination,
    Study: ({ accessionNumber, studyInstanceUid: study }) =>
      link(accessionNumber || study, 'exam', { study }),
    Instances: ({ instances }) => instances,
    State: ({ state }) => failing(state),
    Error: ({ error }) => error,
    Action: ({ destination, studyInstanceUid }) =>
      action('Retry', 'Queued', 'archive/v1/forwards/retry', { destination, studyInstanceUid }),
  });
}

async function deliveries(): Promise<Content> {
  const all = await get<{ deliveries: Delivery[] }>('messaging/v1/deliveries', { limit: 1000 });
  const failed = all.deliveries.filter((delivery) => delivery.lastError);
  return table(failed, 'No outbound message has failed.', {
    Route: ({ route }) => route,
    Type: ({ type }) => type,
    State: ({ state }) => failing(state),
    Error: ({ lastError }) => lastError,
    Action: ({ id }) => action('Retry', 'Queued', `messaging/v1/deliveries/${id}/retry`),
  });
}

export async function attentionPage(): Promise<Content> {
  const sections = await Promise.all([
    section('Patients in doubt', reviews),
    section('Quarantined images', quarantine),
    section('Records in conflict', conflicts),
    section('Parked events', parkedEvents),
    section('Failed forwards', forwards),
    section('Failed HL7 deliveries', deliveries),
  ]);
  return [h('h1', {}, 'Attention'), sections];
}
