import { isIPv6 } from 'node:net';
import { join } from 'node:path';
import type { PortName, SiteConfiguration } from '@gantry/site';
import type { DataDirectory, Endpoints } from '../data-directory.ts';

export function endpointsOf(
  { spec }: SiteConfiguration,
  boundHost: string,
  ports: Partial<Record<PortName, number>>,
  directory: DataDirectory,
  token: string,
): Endpoints {
  // A wildcard is an address to listen on, not one to call.
  const host = { '0.0.0.0': '127.0.0.1', '::': '::1' }[boundHost] ?? boundHost;
  const authority = isIPv6(host) ? `[${host}]` : host;
  const at = (name: 'hl7' | 'worklist' | 'storage') => ({
    host,
    port: ports[name] ?? 0,
    tlsPort: ports[`${name}Tls`],
  });
  return {
    hl7: at('hl7'),
    worklist: { ...at('worklist'), aeTitle: spec.worklist.aeTitle },
    storage: { ...at('storage'), aeTitle: spec.storage.aeTitle },
    http: `${spec.tls?.https ? 'https' : 'http'}://${authority}:${ports.http}`,
    metrics: `http://${authority}:${ports.health}/metrics`,
    token,
    signerCa: join(directory.root, 'signer', 'ca.pem'),
  };
}

export function describeEndpoints(
  site: SiteConfiguration,
  endpoints: Endpoints,
  directory: DataDirectory,
): string {
  const { hl7, worklist, storage, http } = endpoints;
  const at = ({ host, port, tlsPort }: Endpoints['hl7']) =>
    `${host}:${port}${tlsPort ? ` (TLS on ${tlsPort})` : ''}`;
  const rows = {
    'HL7 (MLLP)': at(hl7),
    'Worklist, MPPS': `${worklist.aeTitle} at ${at(worklist)}`,
    Storage: `${storage.aeTitle} at ${at(storage)}`,
    FHIR: `${http}/fhir/r5`,
    DICOMweb: `${http}/dicomweb`,
    Metrics: endpoints.metrics,
    'Ports and token': directory.path('endpoints.json'),
    Console: site.spec.oidc ? `${http}/` : `${http}/#token=${endpoints.token}`,
  };
  const lines = Object.entries(rows).map(([name, value]) => `  ${name.padEnd(16)} ${value}`);
  return [`Gantry is ready: site "${site.name}". Ctrl-C stops it.`, '', ...lines, ''].join('\n');
}
