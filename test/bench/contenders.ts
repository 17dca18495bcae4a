import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  freePort,
  peer,
  type SiteClient,
  start,
  temporaryDirectory,
  waitFor,
  waitForPort,
} from '../support/index.ts';

export interface DicomPort {
  aeTitle: string;
  host: string;
  port: number;
}

/** An archive, as the benchmark's clients see it. */
export interface Archive {
  storage: DicomPort;
  dicomWeb(path: string, accept: string): Promise<Response>;
}

export const callArguments = ({ aeTitle, host, port }: DicomPort) => [
  ...['-aet', 'BENCH', '-aec', aeTitle, host, String(port)],
];

// Neither side is asked to compress its answers.
const headersFor = (accept: string) => ({ accept, 'accept-encoding': 'identity' });

export function gantryArchive(site: SiteClient): Archive {
  return {
    storage: site.endpoints.storage,
    dicomWeb: (path, accept) => site.fetch(`/dicomweb${path}`, { headers: headersFor(accept) }),
  };
}

/** Orthanc with its defaults: SQLite, synced storage, no compression. */
export async function startOrthanc(worklists = temporaryDirectory()) {
  const directory = temporaryDirectory();
  const [http, port] = [await freePort(), await freePort()];
  const plugins = ['libOrthancDicomWeb.so', 'libModalityWorklists.so'];
  mkdirSync(join(directory, 'storage'));
  const configuration = {
    StorageDirectory: join(directory, 'storage'),
    IndexDirectory: join(directory, 'storage'),
    HttpPort: http,
    DicomPort: port,
    DicomAet: 'ORTHANC',
    RemoteAccessAllowed: false,
    DicomModalities: { bench: ['BENCH', '127.0.0.1', 104] },
    Plugins: plugins.map((name) => `/usr/share/orthanc/plugins/${name}`),
    Worklists: { Enable: true, Database: worklists },
  };
  writeFileSync(join(directory, 'orthanc.json'), JSON.stringify(configuration));
  const process = start(peer('Orthanc'), [join(directory, 'orthanc.json')]);
  await process.until('Orthanc to start', () => process.output().includes('Orthanc has started'));
  const archive: Archive = {
    storage: { aeTitle: 'ORTHANC', host: '127.0.0.1', port },
    dicomWeb: (path, accept) =>
      fetch(`http://127.0.0.1:${http}/dicom-web${path}`, { headers: headersFor(accept) }),
  };
  return { ...archive, process };
}

export async function startWlmscpfs(root: string, aeTitle: string) {
  const port = await freePort();
  const process = start(peer('wlmscpfs'), ['-q', '-dfp', root, String(port)]);
  await waitForPort(port);
  return { worklist: { aeTitle, host: '127.0.0.1', port }, process };
}

const BACKLOGS =
  /^gantry_(signing_backlog|consumer_lag|outbox_age|jobs\{kind="announce").*\} (?!0$)/m;

/** Waits until Gantry's background work is over, so that it cannot slow the next contender. */
export async function settled(site: { metrics(): Promise<string> }): Promise<void> {
  let quiet = 0;
  const check = async () => {
    quiet = BACKLOGS.test(await site.metrics()) ? 0 : quiet + 1;
    return quiet >= 3;
  };
  await waitFor('the background work to end', check, 3_600_000);
}
