import type { DeviceStatus } from '@gantry/proto';
import { API_VERSION, type SiteConfiguration } from '@gantry/site';

const latest = <Item>(items: Item[], timeOf: (item: Item) => Date | undefined) =>
  items.toSorted((a, b) => Number(timeOf(b) ?? 0) - Number(timeOf(a) ?? 0))[0];

/** Every declared device and every caller, from what mwl-scp and storescp report of each. */
export function describeDevices(site: SiteConfiguration, reports: readonly DeviceStatus[]) {
  const aeTitles = new Set([...site.devices.keys(), ...reports.map((report) => report.aeTitle)]);
  return [...aeTitles].sort().map((aeTitle) => {
    const declared = site.devices.get(aeTitle);
    const own = reports.filter((report) => report.aeTitle === aeTitle);
    const lastSeenAt = latest(own, (report) => report.lastSeenAt)?.lastSeenAt;
    const lastRefusal = latest(own, (report) => report.lastRefusal?.at)?.lastRefusal;
    const activeAssociations = own.reduce((sum, report) => sum + report.activeAssociations, 0);
    const address = latest(own, (report) => report.lastSeenAt ?? report.lastRefusal?.at)?.address;
    return {
      aeTitle,
      name: declared?.name,
      modalities: declared?.modalities ?? [],
      state: stateOf(activeAssociations, lastSeenAt, lastRefusal?.at),
      ...{ address, activeAssociations, lastSeenAt, lastRefusal },
      manifest: declared || !aeTitle ? undefined : manifestFor(site, aeTitle, address),
    };
  });
}

function stateOf(activeAssociations: number, seenAt?: Date, refusedAt?: Date) {
  if (activeAssociations > 0) return 'connected';
  if (refusedAt && (!seenAt || refusedAt >= seenAt)) return 'refused';
  return seenAt ? 'idle' : 'never-seen';
}

function manifestFor(site: SiteConfiguration, aeTitle: string, address?: string): string {
  const words = aeTitle.toLowerCase().match(/[a-z0-9]+/g) ?? ['device'];
  // JSON strings are YAML strings, whatever the caller put in its AE title.
  const quoted = JSON.stringify;
  const lines = [
    `apiVersion: ${API_VERSION}`,
    'kind: ModalityAE',
    'metadata:',
    `  name: ${quoted(words.join('-'))}`,
    site.namespace && `  namespace: ${quoted(site.namespace)}`,
    'spec:',
    `  site: ${quoted(site.name)}`,
    `  aeTitle: ${quoted(aeTitle)}`,
    '  modalities: []  # such as [CT], for orders that name no station',
    address && `  # sourceAddresses: [${quoted(address)}]`,
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}
