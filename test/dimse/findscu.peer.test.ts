import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readDicom } from '@gantry/dicom';
import { createAuthority, issueCertificate } from '@gantry/runtime/certificates';
import { beforeAll, describe, expect, test } from 'vitest';
import { run as echoscu } from '../../cli/src/tools/echoscu/main.ts';
import { run as findscu } from '../../cli/src/tools/findscu/main.ts';
import { runTool } from '../../cli/src/tools/testing/run-tool.ts';
import {
  freePort,
  peer,
  pythonPath,
  run,
  runOk,
  start,
  temporaryDirectory,
  waitForPort,
} from '../support/index.ts';
import { convertExamples, worklistFolder } from '../worklist/dcmtk-files.ts';

const root = temporaryDirectory();
const env = { TCP_NODELAY: '1' };
const tools = { findscu, echoscu };
let address: string[];
let queries: string[];

beforeAll(async () => {
  await convertExamples('wlistdb/OFFIS', worklistFolder(root, 'OFFIS'), '.wl');
  queries = await convertExamples('wlistqry', root, '.dcm');
  const port = await freePort();
  start(peer('wlmscpfs'), ['-s', '-dfp', root, String(port)], { env });
  address = ['-aec', 'OFFIS', '127.0.0.1', String(port)];
  await waitForPort(port);
});

async function expectSameAsDcmtk(name, args) {
  const { code, stderr } = await run(peer(name), args, { env });
  expect(await runTool(tools[name], args), args.join(' ')).toMatchObject({ code, stderr });
  return stderr;
}

describe('findscu', () => {
  test("prints what DCMTK's prints for its example queries", async () => {
    expect(await expectSameAsDcmtk('findscu', [...address, ...queries])).toContain('VIVALDI');
  });

  test.each([
    '-k PatientName=VIV* -k (0040,0100)[0].Modality=MR -k 0020,000d',
    '-xi -k PatientID -k ScheduledProcedureStepSequence --repeat 2',
    '-xb +dc -k (0010,0010)=MOZ*',
    '-v -k PatientName=VIV* -k 0009,0010=X --abort',
    '-v -sr -k PatientID',
    '-q -k PatientID',
    '-S -k PatientID',
    '-aec WRONG -k PatientID',
  ])('prints and exits as DCMTK does for %s', async (args) => {
    await expectSameAsDcmtk('findscu', [...address, ...args.split(' ')]);
  });

  test('extracts the same data sets and XML', async () => {
    const results = [];
    for (const find of [
      (args) => run(peer('findscu'), args, { env }),
      (args) => runTool(findscu, args),
    ]) {
      const directory = temporaryDirectory();
      const common = [
        ...address,
        '-od',
        directory,
        '-Xlo',
        '2',
        '-k',
        'PatientName',
        '-k',
        '0040,0100[0].Modality',
      ];
      for (const how of [['-X'], ['-Xx'], ['-Xs', join(directory, 'all.xml')]])
        await find([...common, ...how]);
      results.push(
        readdirSync(directory).map((name) => {
          const bytes = readFileSync(join(directory, name));
          return [
            name,
            bytes.toString('latin1', name.endsWith('.dcm') ? readDicom(bytes).dataSetOffset : 0),
          ];
        }),
      );
    }
    expect(results[0]).toHaveLength(5);
    expect(results[1]).toEqual(results[0]);
  });

  test('asks in each of the four models, and cancels', async () => {
    const script = `
import sys, time
from pynetdicom import AE, evt, QueryRetrievePresentationContexts as archive, BasicWorklistManagementPresentationContexts as worklist
def find(event):
    print(event.context.abstract_syntax, flush=True)
    yield 0xFF00, event.identifier
    while not event.is_cancelled: time.sleep(0.005)
    yield 0xFE00, None
ae = AE(); ae.supported_contexts = archive + worklist
ae.start_server(("127.0.0.1", int(sys.argv[1])), evt_handlers=[(evt.EVT_C_FIND, find)])`;
    const port = await freePort();
    const scp = start(pythonPath, ['-c', script, String(port)]);
    await waitForPort(port);
    for (const model of ['-W', '-P', '-S', '-O']) {
      const result = await runTool(findscu, [
        '-v',
        model,
        '-xd',
        '--cancel',
        '1',
        '-k',
        'PatientID=7',
        '127.0.0.1',
        String(port),
      ]);
      expect(result).toMatchObject({
        code: 0,
        stderr: expect.stringContaining('Final Find Response (Cancel'),
      });
    }
    const models = ['31', '1.2.1.1', '1.2.2.1', '1.2.3.1'].map(
      (end) => `1.2.840.10008.5.1.4.${end}\n`,
    );
    expect((await scp.stop()).stdout).toBe(models.join(''));
  });

  test('names a bad key, a missing query and a closed port', async () => {
    const closed = ['127.0.0.1', String(await freePort())];
    expect(await runTool(findscu, [...closed, '-k', 'Nonsense=1'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Nonsense'),
    });
    expect((await runTool(findscu, closed)).code).toBe(1);
    expect(await runTool(findscu, [...closed, '-k', 'PatientID'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('ECONNREFUSED'),
    });
  });
});

describe('echoscu', () => {
  test.each(['-v --repeat 2 -ppc 128 -pts 38', '-v --abort', '-aec WRONG'])(
    'prints and exits as DCMTK does for %s',
    async (args) => {
      await expectSameAsDcmtk('echoscu', [...address, ...args.split(' ')]);
    },
  );

  test("speaks mutual TLS with DCMTK's storescp, and trusts only what it is given", async () => {
    const authority = await createAuthority({ commonName: 'Test CA', days: 1, keyType: 'rsa' });
    const own = await issueCertificate(authority, {
      commonName: 'peer',
      days: 1,
      use: 'tls',
      keyType: 'rsa',
    });
    const file = (name, content) => {
      writeFileSync(join(root, name), content);
      return join(root, name);
    };
    const [ca, key, certificate] = [
      file('ca.pem', authority.certificate),
      file('key.pem', own.key),
      file('own.pem', own.certificate),
    ];
    const locked = { type: 'pkcs8', cipher: 'aes-128-cbc', passphrase: 'open' } as const;
    const lockedPem = file(
      'locked.pem',
      createPrivateKey(own.key).export({ ...locked, format: 'pem' }),
    );
    const lockedDer = file(
      'locked.der',
      createPrivateKey(own.key).export({ ...locked, format: 'der' }),
    );
    const certificateDer = file('own.der', new X509Certificate(own.certificate).raw);
    const hashed = temporaryDirectory();
    writeFileSync(join(hashed, '1a2b3c4d.0'), authority.certificate);
    const port = await freePort();
    start(peer('storescp'), ['+tls', key, certificate, '+cf', ca, String(port)], { env });
    await waitForPort(port);
    const echo = async (args, input?: string) =>
      (await runTool(echoscu, [...args, '127.0.0.1', String(port)], input)).code;
    expect(
      await echo([
        '+tls',
        key,
        certificate,
        '+cf',
        ca,
        '+cs',
        'TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256',
      ]),
    ).toBe(0);
    expect(await echo(['+tls', lockedPem, certificate, '+cd', hashed, '+pz'], 'open\n')).toBe(0);
    expect(await echo(['+tls', lockedDer, certificateDer, '-der', '+pw', 'open', '-ic'])).toBe(0);
    expect(await echo(['+tls', lockedPem, certificate, '+pw', 'wrong', '-ic'])).toBe(1);
    expect(await echo(['+tls', key, certificate])).toBe(1);
    expect(await echo(['+tla', '+cf', ca])).toBe(1);
    expect(await echo([])).toBe(1);

    const settings = `[ca]\ndefault_ca=own\n[own]\ndatabase=${file('index.txt', '')}\ndefault_md=sha256`;
    const signer = [
      '-config',
      file('ca.cnf', settings),
      '-cert',
      ca,
      '-keyfile',
      file('ca.key', authority.key),
    ];
    const list = join(root, 'list.crl');
    const echoWithNewList = async () => {
      await runOk(peer('openssl'), ['ca', ...signer, '-gencrl', '-crldays', '1', '-out', list]);
      return echo(['+tls', key, certificate, '+cf', ca, '+crl', list]);
    };
    expect(await echoWithNewList()).toBe(0);
    await runOk(peer('openssl'), ['ca', ...signer, '-revoke', certificate]);
    expect(await echoWithNewList()).toBe(1);
  });
});
