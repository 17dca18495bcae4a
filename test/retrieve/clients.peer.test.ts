import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readDicom, SopClass, Tag } from '@gantry/dicom';
import { createAuthority, issueCertificate } from '@gantry/runtime/certificates';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  freePort,
  peer,
  pydicomData,
  python,
  pythonPath,
  run,
  runOk,
  startS3,
  startSite,
  type TestSite,
  temporaryDirectory,
} from '../support/index.ts';
import { archiveAt, dcmtk, filesIn, keys, startStorescp } from './dcmtk.ts';
import {
  fileOf,
  IMPLICIT,
  instance,
  instancePath,
  newSeries,
  PIXELS,
  partsOf,
  uidOf,
} from './fixtures.ts';

const authority = await createAuthority({ commonName: 'Test CA', days: 1 });
const leaf = (use) =>
  issueCertificate(authority, {
    commonName: use,
    days: 1,
    keyType: 'rsa',
    use,
    hosts: ['127.0.0.1'],
  });
const [tls, signing] = [await leaf('tls'), await leaf('signing')];

function saved(content) {
  const path = join(temporaryDirectory(), 'file');
  writeFileSync(path, content);
  return path;
}

const trust = ['+cf', saved(authority.certificate)];
const overTls = ['+tls', saved(tls.key), saved(tls.certificate), '-pw', ...trust];
const dataSetsIn = (directory) =>
  filesIn(directory).map((path) => readDicom(readFileSync(path)).dataSet);

describe.each(['a directory', 'S3'])('on %s', (blobStore) => {
  const series = newSeries({ PatientName: 'TEST^BRAVO' });
  const images = [1, 2].map((InstanceNumber) => instance({ ...series, InstanceNumber }));
  const study = { QueryRetrieveLevel: 'STUDY', StudyInstanceUID: series.StudyInstanceUID };
  const ports = { plain: 0, tls: 0 };
  let site: TestSite;
  let s3: Awaited<ReturnType<typeof startS3>> | undefined;

  beforeAll(async () => {
    Object.assign(ports, { plain: await freePort(), tls: await freePort() });
    s3 = blobStore === 'S3' ? await startS3() : undefined;
    site = await startSite({
      spec: { ...s3?.manifests.spec, tls: { secretName: 'tls', caSecretName: 'tls' } },
      secrets: {
        ...s3?.manifests.secrets,
        tls: { 'tls.crt': tls.certificate, 'tls.key': tls.key, 'ca.crt': authority.certificate },
      },
      devices: {
        plain: { aeTitle: 'PLAIN', address: { host: '127.0.0.1', port: ports.plain } },
        secure: {
          aeTitle: 'SECURE',
          tls: 'Mutual',
          allow: ['Query', 'Retrieve'],
          address: { host: '127.0.0.1', port: ports.tls, tls: true },
        },
      },
      env: { AWS_EC2_METADATA_DISABLED: 'true' },
    });
    await dcmtk('dcmsend', [...archiveAt(site), ...images.map((image) => saved(fileOf(image)))]);
  });
  afterAll(async () => {
    await site?.stop();
    await s3?.stop();
  });

  async function find(model, values, address = archiveAt(site)) {
    const directory = temporaryDirectory();
    await dcmtk('findscu', [model, '-X', '-od', directory, ...keys(values), ...address]);
    return dataSetsIn(directory);
  }

  it('answers findscu at every level, in both roots', async () => {
    const { PatientID, StudyInstanceUID, SeriesInstanceUID } = series;
    const [patient] = await find('-P', {
      QueryRetrieveLevel: 'PATIENT',
      PatientName: 'test^b*',
      NumberOfPatientRelatedInstances: '',
    });
    expect([
      patient.string(Tag.PatientID),
      patient.number(Tag.NumberOfPatientRelatedInstances),
    ]).toEqual([PatientID, 2]);
    const [found] = await find('-P', {
      QueryRetrieveLevel: 'STUDY',
      PatientID,
      StudyDate: '20240101-',
      ModalitiesInStudy: 'CT',
    });
    expect(found.string(Tag.StudyInstanceUID)).toBe(StudyInstanceUID);
    const [member] = await find('-S', {
      QueryRetrieveLevel: 'SERIES',
      StudyInstanceUID,
      Modality: '',
    });
    expect(member.string(Tag.Modality)).toBe('CT');
    const all = await find('-S', {
      QueryRetrieveLevel: 'IMAGE',
      StudyInstanceUID,
      SeriesInstanceUID,
      Rows: '',
    });
    expect(all.map((each) => [uidOf(each), each.number(Tag.Rows)]).sort()).toEqual(
      images.map((image) => [uidOf(image), 8]).sort(),
    );
  });

  it.each([
    ['-P', '+x=', { QueryRetrieveLevel: 'PATIENT', PatientID: series.PatientID }, 2],
    [
      '-S',
      '+xs',
      { ...study, QueryRetrieveLevel: 'SERIES', SeriesInstanceUID: series.SeriesInstanceUID },
      2,
    ],
    ['-S', '+xt', study, 2],
    ['-S', '+xr', { ...study, QueryRetrieveLevel: 'IMAGE', SOPInstanceUID: uidOf(images[1]) }, 1],
  ])('gives getscu %s %s signed images with their pixels', async (model, syntax, values, count) => {
    const directory = temporaryDirectory();
    await dcmtk('getscu', [
      model,
      syntax,
      '+B',
      '-od',
      directory,
      ...keys(values),
      ...archiveAt(site),
    ]);
    expect(filesIn(directory)).toHaveLength(count);
    const [file] = filesIn(directory);
    await dcmtk('dcmsign', ['+cf', site.endpoints.signerCa, '+rg', file]);
    const decoder = { '+xs': 'dcmdjpeg', '+xt': 'dcmdjpls', '+xr': 'dcmdrle' }[syntax] ?? 'dcmconv';
    await dcmtk(decoder, [file, file]);
    expect(readDicom(readFileSync(file)).dataSet.bytes(Tag.PixelData)).toEqual(PIXELS);
  });

  it('moves to a receiver that takes only implicit VR', async () => {
    const receiver = await startStorescp(ports.plain, ['+xi']);
    await dcmtk('movescu', ['-S', '-aem', 'PLAIN', ...keys(study), ...archiveAt(site)]);
    await receiver.stop();
    const files = filesIn(receiver.directory).map((path) => readDicom(readFileSync(path)));
    expect(files.map((file) => [file.transferSyntax, file.dataSet.bytes(Tag.PixelData)])).toEqual([
      [IMPLICIT, PIXELS],
      [IMPLICIT, PIXELS],
    ]);
  });

  it('finds, moves and gets over mutual TLS', async () => {
    const { host, tlsPort: port } = site.endpoints.storage;
    expect(
      await find('-S', study, [...overTls, '-aet', 'SECURE', '-aec', 'GANTRY', host, String(port)]),
    ).toHaveLength(1);
    const receiver = await startStorescp(ports.tls, overTls);
    // DCMTK 3.6.7 has no TLS in movescu and getscu.
    const completed = await python(
      `
import ssl, sys, pydicom, pynetdicom
from pynetdicom import sop_class as uids
port, study, ca, certificate, key = sys.argv[1:]
tls = ssl.create_default_context(cafile=ca)
tls.load_cert_chain(certificate, key)
move, get = uids.StudyRootQueryRetrieveInformationModelMove, uids.StudyRootQueryRetrieveInformationModelGet
ae = pynetdicom.AE('SECURE')
for uid in move, get, uids.CTImageStorage: ae.add_requested_context(uid)
link = ae.associate('127.0.0.1', int(port), ae_title='GANTRY', tls_args=(tls, '127.0.0.1'),
    ext_neg=[pynetdicom.build_role(uids.CTImageStorage, scp_role=True)],
    evt_handlers=[(pynetdicom.evt.EVT_C_STORE, lambda event: 0)])
query = pydicom.Dataset()
query.QueryRetrieveLevel, query.StudyInstanceUID = 'STUDY', study
for responses in lambda: link.send_c_move(query, 'SECURE', move), lambda: link.send_c_get(query, get):
    print(list(responses())[-1][0].NumberOfCompletedSuboperations)
link.release()`,
      [String(port), series.StudyInstanceUID, trust[1], overTls[2], overTls[1]],
    );
    await receiver.stop();
    expect(completed).toBe('2\n2\n');
    expect(dataSetsIn(receiver.directory).map(uidOf).sort()).toEqual(images.map(uidOf).sort());
  });

  it('returns a file that arrived signed so that it still verifies', async () => {
    const own = newSeries();
    const image = instance({ ...own, SOPClassUID: SopClass.MRImageStorage })
      .set(0x00090010, 'MAKER', 'LO')
      .set(0x00091001, 'kept', 'SH');
    const file = saved(fileOf(image));
    await dcmtk('dcmsign', [
      '+s',
      saved(signing.key),
      saved(signing.certificate),
      '-pw',
      '+m2',
      file,
      file,
    ]);
    await dcmtk('storescu', [...archiveAt(site), file]);
    const wanted = keys({ ...study, StudyInstanceUID: own.StudyInstanceUID });
    const receiver = await startStorescp(ports.plain, []);
    await dcmtk('movescu', ['-S', '-aem', 'PLAIN', ...wanted, ...archiveAt(site)]);
    await receiver.stop();
    const got = temporaryDirectory();
    await dcmtk('getscu', ['-S', '+B', '-od', got, ...wanted, ...archiveAt(site)]);
    const [part] = await partsOf(await site.fetch(instancePath(image)));
    for (const copy of [filesIn(receiver.directory)[0], filesIn(got)[0], saved(part.body)]) {
      const { stderr } = await dcmtk('dcmsign', [
        ...trust,
        '+cf',
        site.endpoints.signerCa,
        '+rg',
        '-v',
        copy,
      ]);
      expect(stderr).toMatch(/Subject.*CN=signing/);
    }
  });

  it('serves dicomweb-client, and a ZIP whose DICOMDIR pydicom and dciodvfy accept', async () => {
    const directory = temporaryDirectory();
    const sample = join(await pydicomData(), 'test_files', 'CT_small.dcm');
    const { http, token } = site.endpoints;
    await runOk(pythonPath, [
      join(import.meta.dirname, 'clients.py'),
      http,
      token,
      sample,
      directory,
    ]);
    const { stderr } = await run(peer('dciodvfy'), [join(directory, 'DICOMDIR')]);
    expect(stderr).toContain('BasicDirectory');
    expect(stderr).not.toMatch(/^Error/m);
  });
});
