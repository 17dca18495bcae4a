import { get } from '../api.ts';
import { alert, type Content, count, h, link, section, table, time, toned } from '../dom.ts';
import { type Load, loadChart } from './load-chart.ts';

interface Refusal {
  at: string;
  reason: string;
  message: string;
}

interface Device {
  aeTitle: string;
  name?: string;
  modalities: string[];
  state: 'connected' | 'idle' | 'refused' | 'never-seen';
  address?: string;
  activeAssociations: number;
  lastSeenAt?: string;
  lastRefusal?: Refusal;
  manifest?: string;
}

interface Query {
  at: string;
  keys: Record<string, string>;
  scope: string;
  matches: number;
  status: string;
  comment: string;
}

interface Devices {
  devices: Device[];
  unreachable: string[];
}

function state(device: Device): Content {
  const open = count(device.activeAssociations, 'association');
  if (device.state === 'connected') return toned('good', `Connected, ${open}`);
  if (device.state === 'refused') return toned('bad', 'Refused');
  return device.state === 'idle' ? 'Idle' : toned('warn', 'Never seen');
}

export const outages = (unreachable: string[]) =>
  unreachable.map((service) => alert(`${service} does not answer, so its part is missing here.`));

export async function devicesPage(): Promise<Content> {
  const { devices, unreachable } = await get<Devices>('v1/operations/devices');
  return [
    h('h1', {}, 'Devices'),
    outages(unreachable),
    table(devices, 'No device is declared, and none has called.', {
      'AE title': ({ aeTitle }) => link(aeTitle || '(blank)', 'device', { aeTitle }),
      ModalityAE: ({ name }) => name ?? toned('faint', 'not declared'),
      State: state,
      Address: ({ address }) => address,
      'Last seen': ({ lastSeenAt }) => time(lastSeenAt),
      'Last refusal': ({ lastRefusal }) =>
        lastRefusal && [time(lastRefusal.at), ' ', lastRefusal.message],
    }),
  ];
}

function matchingKeys({ keys }: Query): Content {
  const entries = Object.entries(keys);
  const matching = entries.filter(([, value]) => value !== '');
  return [
    matching.map(([path, value]) =>
      h('div', {}, h('code', {}, `${path.split('.').at(-1)} = ${value}`)),
    ),
    h(
      'details',
      {},
      h('summary', { class: 'faint' }, count(entries.length - matching.length, 'return key')),
      entries.flatMap(([path, value]) => (value === '' ? h('div', {}, h('code', {}, path)) : [])),
    ),
  ];
}

async function queries(callingAeTitle: string): Promise<Content> {
  const filter = { callingAeTitle, limit: 20 };
  const found = callingAeTitle
    ? await get<{ queries: Query[] }>('worklist/v1/queries', filter)
    : undefined;
  return table(found?.queries ?? [], 'It has not asked for its worklist.', {
    When: ({ at }) => time(at),
    Keys: matchingKeys,
    Scope: ({ scope }) => scope,
    Matches: ({ matches }) => toned(matches > 0 ? 'good' : 'warn', matches),
    Status: ({ status, comment }) => `${status} ${comment}`,
  });
}

export async function devicePage({ aeTitle = '' }: Record<string, string>): Promise<Content> {
  const [{ devices, unreachable }, history, worklist] = await Promise.all([
    get<Devices>('v1/operations/devices'),
    get<{ load: Load[]; refusals: Refusal[] }>('v1/operations/device-history', { aeTitle }),
    section('Worklist queries', () => queries(aeTitle)),
  ]);
  const device = devices.find((each) => each.aeTitle === aeTitle);
  const declared = device?.name && ` · ModalityAE ${device.name} ${device.modalities.join(', ')}`;
  return [
    h('h1', {}, aeTitle || '(blank AE title)'),
    outages(unreachable),
    h('p', {}, device ? state(device) : 'No such device has called.', declared),
    device?.manifest && [
      h('h2', {}, 'To let it in'),
      h('p', {}, 'Check that this is your device, then apply:'),
      h('pre', { tabindex: '0' }, device.manifest),
    ],
    h('h2', {}, 'Refusals'),
    table(history.refusals, 'None in the last 24 hours.', {
      When: ({ at }) => time(at),
      Reason: ({ reason }) => toned('bad', reason),
      Detail: ({ message }) => message,
    }),
    worklist,
    h('h2', {}, 'Load'),
    loadChart(history.load, 'association'),
    loadChart(history.load, 'image'),
  ];
}
