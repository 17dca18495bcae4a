// Pulls from Orthanc and from DCMTK's dcmqrscp, and Gantry as a cache before Orthanc.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Tag, TransferSyntax } from '@gantry/dicom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { adt } from '../../services/hl7-gateway/src/testing/messages.ts';
import { jane, orm } from '../../services/hl7-gateway/src/testing/people.ts';
import { hospitalAt, RICHARD, seriesOf } from '../identity/hospital.ts';
import { indexed, newId, post, retrieve, saveImage, uidOf } from '../ingest/images.ts';
import { serve } from '../outages/support.ts';
import { dcmtk } from '../retrieve/dcmtk.ts';
import { compressed, fileOf } from '../retrieve/fixtures.ts';
import { newOrthanc } from '../retrieve/orthanc.ts';
import {
  freePort,
  gantry,
  peer,
  type Started,
  start,
  startSite,
  startTcpProxy,
  type TestSite,
  temporaryDirectory,
  waitFor,
  waitForPort,
} from '../support/index.ts';
import { administrator, CHANGES, newStudy, resume, viewer } from './support.ts';

const PULLS = '/archive/v1/pulls';
let site: TestSite;
/** The site has new ports after each start. */
const toGantry = await startTcpProxy(() => [site.endpoints.storage.port]);
const orthanc = await newOrthanc();
const qr = {
  port: await freePort(),
  directory: temporaryDirectory(),
  program: undefined as Started,
};

const archives = {
  Orthanc: {
    start: () =>
      orthanc.start({ DicomModalities: { gantry: ['GANTRY', '127.0.0.1', toGantry.port] } }),
    kill: orthanc.kill,
    async take(images) {
      for (const image of images) await orthanc.call('/instances', fileOf(image));
    },
  },
  dcmqrscp: {
    async start() {
      const file = join(qr.directory, 'dcmqrscp.cfg');
      const hosts = `HostTable BEGIN\ngantry = (GANTRY, 127.0.0.1, ${toGantry.port})\nHostTable END`;
      const tables = `${hosts}\nVendorTable BEGIN\nVendorTable END\nAETable BEGIN\nQR ${qr.directory} RW (200, 1024mb) ANY\nAETable END`;
      writeFileSync(
        file,
        `NetworkTCPPort = ${qr.port}\nMaxPDUSize = 16384\nMaxAssociations = 16\n${tables}\n`,
      );
      qr.program = start(peer('dcmqrscp'), ['-c', file], {
        env: { TCP_NODELAY: '1' },
        detached: true,
      });
      await waitForPort(qr.port);
    },
    /** With the process that it has forked for each association. */
    kill() {
      process.kill(-qr.program.child.pid, 'SIGKILL');
      return qr.program.exited;
    },
    take(images) {
      const directory = temporaryDirectory();
      return dcmtk('storescu', [
        '-aec',
        'QR',
        '127.0.0.1',
        `${qr.port}`,
        ...images.map((one) => saveImage(directory, one)),
      ]);
    },
  },
};

/** Orthanc's DICOMweb behind a private authority and a token. It withholds one series. */
const withheld = newStudy([1, 2], { StudyDate: '20120101' });
const guarded = await serve(async (request, response) => {
  if (request.headers.authorization !== 'Bearer secret') return response.writeHead(401).end();
  if (request.url.endsWith(seriesOf(withheld.series[1][0]).SeriesInstanceUID))
    return response.writeHead(500).end();
  const answer = await fetch(orthanc.url(request.url), {
    headers: { accept: request.headers.accept },
  });
  response
    .writeHead(answer.status, { 'content-type': answer.headers.get('content-type') })
    .end(Buffer.from(await answer.arrayBuffer()));
}, true);

const manifests = (spec = {}) => ({
  secrets: { guarded: { authorization: 'Bearer secret\n', ...guarded.ca } },
  spec: {
    issuerOfPatientId: 'GEN',
    storage: { seriesStoredDelaySeconds: 0 },
    dicomwebArchives: [
      { name: 'old-pacs', url: orthanc.url('/dicom-web') },
      {
        name: 'guarded',
        url: `${guarded.url}/dicom-web`,
        secretName: 'guarded',
        caSecretName: 'guarded',
      },
      { name: 'untrusted', url: `${guarded.url}/dicom-web` },
    ],
    prefetch: [
      {
        name: 'priors',
        from: 'ORTHANC',
        by: 'Get',
        modalities: ['CT'],
        priorModalities: ['CT'],
        years: 10,
        maxStudies: 2,
      },
    ],
    ...spec,
  },
  devices: {
    viewer,
    orthanc: { aeTitle: 'ORTHANC', address: { host: '127.0.0.1', port: orthanc.port } },
    qr: { aeTitle: 'QR', address: { host: '127.0.0.1', port: qr.port } },
  },
});

beforeAll(async () => {
  [site] = await Promise.all([
    startSite(manifests()),
    archives.Orthanc.start(),
    archives.dcmqrscp.start(),
  ]);
});
afterAll(async () => {
  await Promise.all([site?.stop(), archives.Orthanc.kill(), archives.dcmqrscp.kill()]);
  toGantry.stop();
  guarded.stop();
});
const hospital = hospitalAt(() => site);
const { stored, change, shows, command } = administrator(hospital);

const range = (year: number) => ['--since', `${year}-01-01`, '--until', `${year}-01-03`];
const pull = (...args: string[]) => gantry(['archive', 'pull', ...args, '--data', site.data]);
const countHere = async (images) =>
  (await Promise.all(images.map((one) => indexed(site, one)))).filter(Boolean).length;

it.each([
  ['Orthanc', 'C-MOVE', 'ORTHANC', 'Move', 2001],
  ['Orthanc', 'C-GET', 'ORTHANC', 'Get', 2002],
  ['Orthanc', 'DICOMweb', 'old-pacs', 'Move', 2003],
  ['dcmqrscp', 'C-MOVE', 'QR', 'Move', 2004],
  ['dcmqrscp', 'C-GET', 'QR', 'Get', 2005],
])(
  'pulls from %s by %s, though each side is killed midway',
  { timeout: 180_000 },
  async (name, _how, from, by, year) => {
    const studies = ['0101', '0101', '0103', '0103'].map((day) =>
      newStudy([3, 2], { StudyDate: `${year}${day}` }),
    );
    const images = studies.flatMap((study) => study.images);
    const outside = newStudy([1], { StudyDate: `${year}0104` }).images;
    await archives[name].take([...images, ...outside]);
    const wanted = { from, by, since: `${year}-01-01`, until: `${year}-01-03`, imagesPerSecond: 2 };
    const { id } = await site.json(PULLS, post(wanted));

    await waitFor('the first images', () => countHere(images));
    await archives[name].kill();
    await waitFor('the pull to say so', async () =>
      (await site.json(`${PULLS}/${id}`)).error?.includes(from),
    );
    const before = await countHere(images);
    await archives[name].start();
    await waitFor('more images', async () => (await countHere(images)) > before);
    await site.kill();
    expect(await countHere(images)).toBeLessThan(images.length);
    await resume(site);

    const report = await command('pull', from, ...range(year), '--by', by.toLowerCase(), '--all');
    for (const { uid } of studies)
      expect(report).toMatch(new RegExp(`${uid} .* 5 images there, 5 here\n`));
    expect(report).toContain('4 studies, 0 incomplete: 20 images there, 20 here.');
    await Promise.all(studies.map((study) => shows(study.uid, study.images)));
    expect((await retrieve(site, images[0])).bytes(Tag.PixelData)).toEqual(
      images[0].bytes(Tag.PixelData),
    );
    expect(await countHere(outside)).toBe(0);
  },
);

describe.concurrent('a pull', () => {
  it.each([
    ['move', 'ORTHANC', 2006],
    ['get', 'ORTHANC', 2007],
    ['move', 'old-pacs', 2008],
  ])(
    'by %s from %s brings a compressed image as it is, and only the modality named',
    async (by, from, year) => {
      const [wanted, other] = ['CT', 'MR'].map(
        (Modality) => newStudy([1], { StudyDate: `${year}0102`, Modality }).images[0],
      );
      await orthanc.call(
        '/instances',
        Buffer.from(await compressed(wanted, TransferSyntax.RLELossless)),
      );
      await archives.Orthanc.take([other]);
      await command('pull', from, ...range(year), '--by', by, '--modality', 'CT');
      expect([(await indexed(site, wanted)).transfer_syntax_uid, await countHere([other])]).toEqual(
        [TransferSyntax.RLELossless, 0],
      );
    },
  );

  it('reports what is in quarantine, and does not bring back what was deleted here', async () => {
    const id = newId();
    await hospital.hl7(adt('A04', jane(id)));
    const [doubtful, deleted] = [
      newStudy([2], { StudyDate: '20090102', PatientID: id, ...RICHARD }),
      await stored([1], { StudyDate: '20090102' }),
    ];
    await change('delete', { studyInstanceUid: deleted.uid });
    await archives.Orthanc.take([...doubtful.images, ...deleted.images]);
    const { code, stdout } = await pull('ORTHANC', ...range(2009));
    expect([code, stdout]).toEqual([
      1,
      expect.stringContaining('3 images there, 0 here, 2 quarantined, 1 hidden'),
    ]);
    expect(stdout).toContain(doubtful.uid);
  });

  it('reports a series that the other archive fails to send, and brings the rest', async () => {
    await archives.Orthanc.take(withheld.images);
    const { code, stdout } = await pull('guarded', ...range(2012));
    expect([code, stdout]).toEqual([
      1,
      expect.stringContaining(
        `${withheld.uid}  20120101  3 images there, 1 here, 2 missing: it answered HTTP 500`,
      ),
    ]);
  });

  it('waits, with the cause, for an archive that it cannot use, until it is deleted', async () => {
    const { id } = await site.json(
      PULLS,
      post({ from: 'untrusted', since: '2012-01-01', until: '2012-01-01' }),
    );
    await waitFor('the cause', async () =>
      /certificate/.test((await site.json(`${PULLS}/${id}`)).error),
    );
    await site.json(`${PULLS}/${id}`, { method: 'DELETE' });
    await waitFor(
      'the job to end',
      async () => (await site.json(`/v1/operations/jobs?subject=${id}`)).jobs.length === 0,
    );
  });

  it('names what is wrong with its request', async () => {
    expect((await pull('NOBODY', ...range(2010))).stderr).toContain('NOBODY is neither');
    expect((await pull('QR', '--since', '20100101', '--until', '2010-01-02')).stderr).toContain(
      'such as 2020-01-31',
    );
  });

  it('does nothing outside its hours', async () => {
    const hour = (later: number) =>
      `${`${(new Date().getUTCHours() + later) % 24}`.padStart(2, '0')}:00`;
    const { images } = newStudy([1], { StudyDate: '20110101' });
    await archives.Orthanc.take(images);
    const wanted = { from: 'ORTHANC', since: '2011-01-01', until: '2011-01-01' };
    const { id } = await site.json(PULLS, post({ ...wanted, hours: `${hour(2)}-${hour(23)}` }));
    await waitFor('the job to rest', async () =>
      (await site.json('/v1/operations/jobs?kind=pull')).jobs.some(
        (job) => job.subject === id && Date.parse(job.dueAt) > Date.now() + 30_000,
      ),
    );
    expect(await countHere(images)).toBe(0);
    await site.json(PULLS, post({ ...wanted, hours: `${hour(23)}-${hour(2)}` }));
    await waitFor('the image', () => countHere(images));
  });

  it("for an order brings its patient's newest priors, and nobody else's", async () => {
    const PatientID = newId();
    const prior = (years: number, more = {}) =>
      newStudy([1], { PatientID, StudyDate: `${new Date().getFullYear() - years}0101`, ...more })
        .images[0];
    const wanted = [prior(2), prior(3)];
    const others = [
      prior(4),
      prior(11),
      prior(1, { Modality: 'MR' }),
      prior(1, { PatientID: `${PatientID}0` }),
      prior(1, { IssuerOfPatientID: 'OTHER', ...RICHARD }),
    ];
    await archives.Orthanc.take([...wanted, ...others]);
    await hospital.hl7(orm(jane(PatientID), `NW|${PatientID}`));
    await waitFor('the prefetch', async () =>
      (await site.json(PULLS)).pulls.some(
        ({ prefetchRule, state }) => prefetchRule === 'priors' && state === 'finished',
      ),
    );
    expect([await countHere(wanted), await countHere(others)]).toEqual([2, 0]);
  });
});

it('as a cache, lets a study go only once Orthanc has committed all of it', async () => {
  const [partly, sent] = [
    await stored([2], { Modality: 'MG' }),
    await stored([2], { Modality: 'MG' }),
  ];
  await archives.Orthanc.take(partly.images.slice(1));
  expect(await command('send', sent.uid, '--to', 'ORTHANC')).toContain('Sent 2 of 2 images');
  const rules = [
    {
      name: 'cache',
      modalities: ['MG'],
      keepDays: 0,
      keepDaysAfterArrival: 0,
      committedBy: 'ORTHANC',
    },
  ];
  await site.configure(manifests({ retention: { enabled: true, rules } }));
  await shows(sent.uid, []);
  await shows(partly.uid, partly.images);
  expect((await site.json(`${CHANGES}?studyInstanceUid=${partly.uid}`)).changes).toEqual([]);
  expect(await orthanc.call('/tools/lookup', uidOf(sent.images[0]))).toHaveLength(1);
});
