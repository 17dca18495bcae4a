import { get, post } from '../api.ts';
import { alert, type Content, field, form, go, h, link, table, time, toned } from '../dom.ts';
import { traceLink } from '../shared-views.ts';

interface Outcome {
  outcome: 'applied' | 'ignored' | 'error' | 'rejected';
  error: { message: string } | null;
}

interface Summary extends Outcome {
  id: string;
  receivedAt: string;
  replayedAt: string | null;
  application: string;
  address: string;
  type: string;
  controlId: string;
  ackCodes: string[];
  patientIds: string[];
  accessions: string[];
  warnings: string[];
  traceId: string;
}

interface Segment {
  fields: { path: string; name: string; value: string }[];
}

interface Detail extends Summary {
  text: string;
  segments: Segment[];
  acks: { segments: Segment[] }[];
}

const tones = { applied: 'good', ignored: 'faint', error: 'bad', rejected: 'bad' } as const;

const outcomeOf = ({ outcome, error }: Outcome) =>
  toned(tones[outcome], outcome, error && `: ${error.message}`);

export async function messagesPage(query: Record<string, string>): Promise<Content> {
  const input = (label: string, name: string) => field(label, name, { value: query[name] ?? '' });
  const options = ['', ...Object.keys(tones)].map((value) =>
    h('option', { value, selected: value === query.outcome ? '' : undefined }, value || 'any'),
  );
  const filters = [
    [input('Accession', 'accession'), input('Patient ID', 'patientId')],
    [input('Control ID', 'controlId'), input('Type', 'type')],
    h('label', {}, 'Outcome', h('select', { name: 'outcome' }, options)),
  ];
  const list = async () => {
    const page = await get<{ messages: Summary[]; next?: number }>('messaging/v1/messages', query);
    return [
      table(page.messages, 'No messages.', {
        Received: ({ id, receivedAt }) => link(time(receivedAt), 'message', { id }),
        From: ({ application, address }) => application || address,
        Type: ({ type }) => type,
        Patient: ({ patientIds }) => patientIds.join(', '),
        Accession: ({ accessions }) => accessions.join(', '),
        ACK: ({ ackCodes }) => ackCodes.join(', '),
        Outcome: outcomeOf,
      }),
      page.next && h('p', {}, link('Older messages', 'messages', { ...query, before: page.next })),
    ];
  };
  return [
    h('h1', {}, 'Messages'),
    form('Search', filters, (values) => go('messages', values)),
    await list().catch(alert),
  ];
}

function fields(segments: Segment[], whenEmpty: string): Content {
  const all = segments.flatMap((segment) => segment.fields);
  return table(all, whenEmpty, {
    Field: ({ path }) => path.replace('-', '\u2011'),
    Name: ({ name }) => toned('faint', name),
    Value: ({ value }) => h('code', {}, value),
  });
}

export async function messagePage({ id = '' }: Record<string, string>): Promise<Content> {
  const path = `messaging/v1/messages/${encodeURIComponent(id)}`;
  const message = await get<Detail>(path);
  const replay = async () => {
    const outcome = await post<Outcome>(`${path}/replay`);
    return outcome && ['Replayed: ', outcomeOf(outcome)];
  };
  const acknowledgement = message.acks.flatMap((ack) => ack.segments);
  return [
    h('h1', {}, `${message.type || 'Not HL7'} ${message.controlId}`),
    h('p', {}, time(message.receivedAt), ` from ${message.address} · `, outcomeOf(message)),
    message.replayedAt && h('p', {}, 'Replayed ', time(message.replayedAt)),
    message.warnings.map((warning) => h('p', { class: 'warn' }, warning)),
    message.outcome !== 'rejected' && form('Replay under the present configuration', [], replay),
    await traceLink(message.traceId).catch(alert),
    h(
      'div',
      { class: 'beside' },
      h('section', {}, h('h2', {}, 'Message'), fields(message.segments, 'It could not be read.')),
      h('section', {}, h('h2', {}, 'Acknowledgement'), fields(acknowledgement, 'None was due.')),
    ),
    h('h2', {}, 'As received'),
    h('pre', { tabindex: '0' }, message.text.replaceAll(/\r\n?/g, '\n')),
  ];
}
