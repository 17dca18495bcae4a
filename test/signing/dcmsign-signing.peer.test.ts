import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readDicom, Tag, writeDicom } from '@gantry/dicom';
import { describe, expect, it } from 'vitest';
import { wellFormedFiles } from '../dicom/pydicom-files.ts';
import { bothTools } from './both-tools.ts';

const { pki, samples, tools, codes, ok } = await bothTools();
const read = (name) => readDicom(readFileSync(pki.path(name)));
const RSA = 'rsa.key rsa.pem';
pki.issue('ec');

describe.each(['gantry', 'dcmtk'])('what %s signs, both verify', (signer) => {
  it.each(['+mr', '+mm', '+ms', '+m2', '+m3', '+m5'])('with RSA and %s', async (mac) => {
    await ok(signer, `+s ${RSA} ${mac} mr.dcm out.dcm`);
    expect(await codes('+cf ca.pem +rg out.dcm')).toEqual([0, 0]);
  });

  it.each(['+mr', '+ms', '+m2', '+m3', '+m5'])('with ECDSA and %s', async (mac) => {
    await ok(signer, `+s ec.key ec.pem ${mac} mr.dcm out.dcm`);
    expect(await codes('+cf ca.pem +rg out.dcm')).toEqual([0, 0]);
  });

  it("on each of pydicom's files, whatever its transfer syntax", async () => {
    const files = (await wellFormedFiles()).filter((path) => !/dicomdirtests|chr[^H]/.test(path));
    const failures = [];
    let signed = 0;
    for (const path of files) {
      // DCMTK cannot read a few of them.
      if ((await tools.dcmtk(`+s ${RSA} +m2 ${path} out.dcm`)).code !== 0) continue;
      if (signer === 'gantry') await ok(signer, `+s ${RSA} +m2 ${path} out.dcm`);
      const judge = signer === 'gantry' ? tools.dcmtk : tools.gantry;
      const { code, stderr } = await judge('+cf ca.pem +rg out.dcm');
      if (code !== 0) failures.push(`${basename(path)}: ${stderr}`);
      signed++;
    }
    expect(failures).toEqual([]);
    expect(signed).toBeGreaterThan(65);
  }, 180_000);

  it.each(['+te', '+tb', '+ti', '-e'])('when written with %s', async (option) => {
    await ok(signer, `+s ${RSA} ${option} ${samples}/rtdose.dcm out.dcm`);
    expect(await codes('+cf ca.pem +rg out.dcm')).toEqual([0, 0]);
  });

  it.each([
    ['+pb', 'MR_small.dcm', { '+rg': 0, '+rc': 102, '+ru': 102 }],
    ['+pc', 'CT_small.dcm', { '+rc': 0, '+ru': 0, '+rs': 102 }],
    ['+pa', 'CT_small.dcm', { '+rc': 102, '+ru': 0 }],
    ['+pr', 'reportsi.dcm', { '+rs': 0, '+rc': 102 }],
    ['+pr', 'test-SR.dcm', { '+rs': 102 }],
    ['+pv', 'test-SR.dcm', { '+rs': 0 }],
  ])('in the profile %s on %s', async (profile, name, demands) => {
    await ok(signer, `+s ${RSA} ${profile} +sp 1 -t PatientName ${samples}/${name} out.dcm`);
    for (const [demand, code] of Object.entries(demands)) {
      expect(await codes(`+cf ca.pem ${demand} out.dcm`), demand).toEqual([code, code]);
    }
  });

  it('in items and around them, and both remove the signatures', async () => {
    const location = 'ContentSequence[1].(0040,a730)[0]';
    await ok(signer, `+s ${RSA} ${samples}/test-SR.dcm one.dcm`);
    await ok(signer, `+si ec.key ec.pem ${location} one.dcm two.dcm`);
    await ok(signer, '+s ec.key ec.pem +m5 two.dcm out.dcm');
    const theirs = await tools.dcmtk('+cf ca.pem out.dcm');
    expect(theirs.stderr.match(/: OK/g)).toHaveLength(3);
    expect(await tools.gantry('+cf ca.pem out.dcm')).toMatchObject({ stderr: theirs.stderr });

    const { dataSet } = read('out.dcm');
    const uid = dataSet.item(Tag.DigitalSignaturesSequence).string(Tag.DigitalSignatureUID);
    for (const removal of [`+r ${uid}`, '+ra']) {
      await ok('gantry', `${removal} out.dcm one.dcm`);
      await ok('dcmtk', `${removal} out.dcm two.dcm`);
      const [mine, other] = ['one.dcm', 'two.dcm'].map(read);
      expect(writeDicom(mine, { format: 'dataSet' })).toEqual(
        writeDicom(other, { format: 'dataSet' }),
      );
    }
    expect(await codes('+rg one.dcm')).toEqual([100, 100]);
    expect(await codes('one.dcm')).toEqual([0, 0]);
    expect(await codes('+r 1.2.3 out.dcm one.dcm')).toEqual([84, 84]);
  });

  it('in the old format only when told so', async () => {
    await ok(signer, `-fo +s ${RSA} ${samples}/SC_rgb_rle.dcm out.dcm`);
    expect(await codes('-fo +cf ca.pem out.dcm')).toEqual([0, 0]);
    expect(await codes('+cf ca.pem out.dcm')).toEqual([101, 101]);
  });

  it('until a signed byte changes', async () => {
    writeFileSync(pki.path('tags.txt'), '(7fe0,0010)\r\n  Rows\n');
    await ok(signer, `+s ${RSA} -t 0010,0010 -tf tags.txt mr.dcm signed.dcm`);
    const changes = { PatientID: 0, PatientName: 101, Rows: 101, PixelData: 101 };
    for (const [keyword, code] of Object.entries(changes)) {
      const bytes = readFileSync(pki.path('signed.dcm'));
      bytes[readDicom(bytes).dataSet.get(Tag[keyword]).offset] ^= 1;
      writeFileSync(pki.path('out.dcm'), bytes);
      expect(await codes('+cf ca.pem out.dcm'), keyword).toEqual([code, code]);
    }
  });
});

describe('gantry dcmsign', () => {
  it('dumps the bytes that DCMTK hashes', async () => {
    for (const name of ['gantry', 'dcmtk']) {
      await ok(name, `+s ${RSA} +d ${name}.bin ${samples}/JPEG2000.dcm out.dcm`);
    }
    const elements = (name) => {
      const bytes = readFileSync(pki.path(`${name}.bin`));
      return bytes.subarray(0, bytes.lastIndexOf('000405005553', undefined, 'hex'));
    };
    expect(elements('gantry').length).toBeGreaterThan(2000);
    expect(elements('gantry')).toEqual(elements('dcmtk'));
  });

  it('keeps a signature valid when implicit VR turns OB into OW', async () => {
    await ok('gantry', `+s ${RSA} +ti ${samples}/ExplVR_BigEnd.dcm out.dcm`);
    expect(await codes('+cf ca.pem +rg out.dcm')).toEqual([0, 0]);
  });

  it('reads DER, encrypted and DSA keys', async () => {
    pki.openssl('pkey -in rsa.key -outform DER -out key.der');
    pki.openssl('x509 -in rsa.pem -outform DER -out rsa.der');
    pki.openssl('x509 -in ca.pem -outform DER -out ca.der');
    await ok('gantry', '-der +s key.der rsa.der mr.dcm out.dcm');
    expect(await codes('-der +cf ca.der +rg out.dcm')).toEqual([0, 0]);

    pki.openssl('pkey -in rsa.key -aes256 -passout pass:secret -out locked.key');
    const sign = '+s locked.key rsa.pem mr.dcm out.dcm';
    expect(await codes(`${sign} +pw secret`)).toEqual([0, 0]);
    expect(await codes(`${sign} +pw wrong`)).toEqual([20, 20]);
    expect(await codes(`${sign} -pw`)).toEqual([20, 20]);

    pki.openssl('dsaparam -genkey -noout -out dsa.key 1024');
    pki.openssl('req -x509 -key dsa.key -subj /CN=dsa -CA ca.pem -CAkey ca.key -out dsa.pem');
    await ok('gantry', '+s dsa.key dsa.pem +m2 mr.dcm out.dcm');
    expect((await tools.gantry('+cf ca.pem +rg out.dcm')).code).toBe(0);
  });

  it('prints the details that DCMTK prints', async () => {
    await ok('dcmtk', `+s ${RSA} +sp 5 mr.dcm out.dcm`);
    const details = async (tool) =>
      (await tool('-v +cf ca.pem out.dcm')).stderr
        .split('\n')
        .filter((line) => /^.: {2,}/.test(line) && !/Serial no|xfer syntax/.test(line));
    expect(await details(tools.gantry)).toEqual(await details(tools.dcmtk));
  });

  it("fails with DCMTK's exit codes", async () => {
    writeFileSync(pki.path('bad.txt'), 'PatientName NoSuchThing');
    const failures = {
      'none.dcm': 20,
      '+s none.key rsa.pem mr.dcm out.dcm': 20,
      '+s ec.key rsa.pem mr.dcm out.dcm': 85,
      '+s ec.key ec.pem +pb mr.dcm out.dcm': 85,
      [`+s ${RSA} +pr mr.dcm out.dcm`]: 85,
      [`+si ${RSA} ContentSequence[0] mr.dcm out.dcm`]: 85,
      [`+s ${RSA} -t DataSetTrailingPadding mr.dcm out.dcm`]: 85,
      [`+s ${RSA} -tf none.txt mr.dcm out.dcm`]: 30,
      [`+s ${RSA} -tf bad.txt mr.dcm out.dcm`]: 86,
      [`+s ${RSA} mr.dcm ${join(pki.directory, 'none', 'out.dcm')}`]: 40,
      [`+s ${RSA} +te ${samples}/JPEG2000.dcm out.dcm`]: 40,
      [`+s ${RSA} +d ${join(pki.directory, 'none', 'x')} mr.dcm out.dcm`]: 46,
      [`+s ${RSA} mr.dcm`]: 1,
      [`+s ${RSA} +rg mr.dcm out.dcm`]: 1,
      '+m2 mr.dcm': 1,
    };
    for (const [line, code] of Object.entries(failures)) {
      expect.soft(await codes(line), line).toEqual([code, code]);
    }
  });
});
