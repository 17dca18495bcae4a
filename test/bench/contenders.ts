import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  freePort,
  peer,
  runOk,
  type SeparateServices,
  start,
  type TestSite,
  temporaryDirectory,
  waitFor,
  waitForPort,
} from '../support/index.ts';
import { until } from './measure.ts';

export interface DicomPort {
  aeTitle: string;
  host: string;
  port: number;
}

interface Series {
  studyInstanceUid: string;
  seriesInstanceUid: string;
  images: number;
}

/** An archive, as the benchmark's clients see it. */
export interface Archive {
  storage: DicomPort;
  dicomWeb(path: string, accept: string): Promise<Response>;
  /** With curl, as `fetch` would take longer to read a large answer than either archive to send it. */
  download(path: string, accept: string, file: string): Promise<{ ms: number; bytes: number }>;
  /** Resolves when the whole series is signed. */
  signed?(series: Series): Promise<void>;
  /** Resolves when no background work is left. */
  settled?(): Promise<void>;
}

export const callArguments = ({ aeTitle, host, port }: DicomPort) => [
  ...['-aet', 'BENCH', '-aec', aeTitle, host, String(port)],
];

function dicomWebClient(base: string, headers = {}): Pick<Archive, 'dicomWeb' | 'download'> {
  // Neither side is asked to compress its answers.
  const options = (accept: string) => ({
    headers: { ...headers, accept, 'accept-encoding': 'identity' },
  });
  return {
    dicomWeb: (path, accept) => fetch(base + path, options(accept)),
    async download(path, accept, file) {
      const named = Object.entries(options(accept).headers).flatMap((one) => [
        '-H',
        one.join(': '),
      ]);
      const { stdout } = await runOk('curl', [
        ...['-sSf', '--noproxy', '*', '-o', file, '-w', '%{time_total} %{size_download}'],
        ...[...named, base + path],
      ]);
      const [seconds, bytes] = stdout.split(' ').map(Number);
      return { ms: seconds * 1000, bytes };
    },
  };
}

export function gantryArchive(site: TestSite | SeparateServices): Archive {
  return {
    storage: site.endpoints.storage,
    ...dicomWebClient(site.urlOf('/dicomweb'), { authorization: `Bearer ${site.endpoints.token}` }),
    signed: ({ studyInstanceUid, seriesInstanceUid, images }) =>
      until(async () => {
        const { series } = await site.json(`/archive/v1/studies/${studyInstanceUid}`);
        return series.find((one) => one.seriesInstanceUid === seriesInstanceUid).signed === images;
      }),
    settled: () => settled(site),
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
    ...dicomWebClient(`http://127.0.0.1:${http}/dicom-web`),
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
