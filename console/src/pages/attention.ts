import { get, post } from '../api.ts';
import { type Content, count, field, form, h, link, section, table, time, toned } from '../dom.ts';
import { type Patient, patientFacts, patientName } from '../shared-views.ts';
import { outages } from './devices.ts';

interface Case {
  id: number;
  reason: string;
  detail: string;
  modality: string;
  accessionNumber: string;
  patient: Patient;
  studyPatient: Patient | null;
  callingAeTitle: string;
  instances: number;
  receivedAt: string;
}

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

const described = (patient: Patient) => `${patientName(patient)}, ${patientFacts(patient)}`;

function quarantineCase(held: Case): HTMLElement {
  const actions = h('div');
  const settle = async (action: string, outcome: string, body: object) => {
    const done = await post<{ instances: number }>(
      `archive/v1/quarantine/${held.id}/${action}`,
      body,
    );
    const status = h('p', { class: 'good', role: 'status', tabindex: '-1' });
    status.append(`${count(done?.instances ?? 0, 'instance')} ${outcome}.`);
    actions.replaceChildren(status);
    status.focus();
    return undefined;
  };
  const why = () => field('Why (for the audit trail)', 'comment', { required: '' });
  const choice = (summary: string, content: Content) =>
    h('details', {}, h('summary', {}, summary), content);
  const target = [
    field('Patient ID', 'id', { required: '' }),
    field('Issuer (optional)', 'issuer'),
    field('Accession (optional)', 'accessionNumber'),
  ];
  actions.append(
    choice(
      'The images name the right patient',
      form('Release', why(), (body) => settle('release', 'released', body)),
    ),
    choice(
      'They belong to another patient',
      form('Reassign', [target, why()], ({ id, issuer, ...rest }) =>
        settle('reassign', 'reassigned', { ...rest, patient: { id, issuer } }),
      ),
    ),
    choice(
      'Keep them hidden, and off this list',
      form('Dismiss', why(), (body) => settle('dismiss', 'dismissed', body)),
    ),
  );
  const what = `${count(held.instances, `${held.modality} instance`)} from ${held.callingAeTitle}`;
  return h(
    'div',
    { class: 'case' },
    h('p', {}, toned('bad', held.reason), ` · ${what} · `, time(held.receivedAt)),
    h('p', {}, held.detail),
    h(
      'p',
      {},
      `The images say: ${described(held.patient)}, accession ${held.accessionNumber || 'none'}.`,
    ),
    held.studyPatient && h('p', {}, `The stored study is of: ${described(held.studyPatient)}.`),
    actions,
  );
}

async function quarantine(): Promise<Content> {
  const { cases, after } = await get<{ cases: Case[]; after?: number }>('archive/v1/quarantine');
  if (cases.length === 0) return h('p', { class: 'faint' }, 'No images are in quarantine.');
  return [cases.map(quarantineCase), after && h('p', {}, 'More follow once these are settled.')];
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
    section('Quarantined images', quarantine),
    section('Parked events', parkedEvents),
    section('Failed forwards', forwards),
    section('Failed HL7 deliveries', deliveries),
  ]);
  return [h('h1', {}, 'Attention'), sections];
}
