import { X509Certificate } from 'node:crypto';
import { appendFileSync, copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { readDicom, Tag, writeDicom } from '@gantry/dicom';
import { describe, expect, it } from 'vitest';
import { waitFor } from '../support/index.ts';
import { bothTools } from './both-tools.ts';

const { pki, tools, codes, ok } = await bothTools();
const both = (code) => [code, code];
const signAs = (name, output = 'out.dcm') =>
  ok('gantry', `+s ${name}.key ${name}.pem +m2 mr.dcm ${output}`);

pki.issue('other', { by: 'other', use: 'issuer' });
pki.issue('middle', { use: 'issuer' });
pki.issue('deep', { by: 'middle' });

async function stamped(signer, inserter, { options = '+tn', by = 'tsa', name = 'rsa' } = {}) {
  await ok(signer, `+s ${name}.key ${name}.pem +m2 +ts q.tsq q.uid ${options} mr.dcm plain.dcm`);
  pki.answer('q.tsq', 'r.tsr', by);
  await ok(inserter, '+t q.tsq r.tsr q.uid plain.dcm stamped.dcm');
}

describe('Gantry and DCMTK agree on certificates', () => {
  it('that no trusted authority issued', async () => {
    await signAs('rsa');
    expect(await codes('out.dcm')).toEqual(both(101));
    expect(await codes('+cf other.pem out.dcm')).toEqual(both(101));
    expect(await codes('+uf ca.pem out.dcm')).toEqual(both(101));
    await signAs('other');
    expect(await codes('+cf ca.pem out.dcm')).toEqual(both(101));
    expect(await codes('+cf other.pem out.dcm')).toEqual(both(0));
  });

  it('in a chain', async () => {
    await signAs('deep');
    expect(await codes('+cf ca.pem out.dcm')).toEqual(both(101));
    expect(await codes('+cf middle.pem out.dcm')).toEqual(both(101));
    expect(await codes('+cf ca.pem +uf middle.pem out.dcm')).toEqual(both(0));
    pki.issue('forged', { by: 'rsa' });
    await signAs('forged');
    expect(await codes('+cf ca.pem +uf rsa.pem out.dcm')).toEqual(both(101));
  });

  it('that are revoked, from files and from a hashed directory', async () => {
    pki.issue('lost');
    await signAs('lost');
    expect(await codes('+cf ca.pem +cl out.dcm')).toEqual(both(101));
    pki.listRevoked();
    expect(await codes('+cf ca.pem +cr ca.crl out.dcm')).toEqual(both(0));
    pki.revoke('lost');
    pki.listRevoked();
    expect(await codes('+cf ca.pem +cr ca.crl out.dcm')).toEqual(both(101));
    expect((await tools.gantry('+cf ca.pem +cr ca.crl out.dcm')).stderr).toContain('revoked');

    const hashed = pki.path('hashed');
    const hash = pki.openssl('x509 -hash -noout -in ca.pem').trim();
    mkdirSync(hashed);
    copyFileSync(pki.path('ca.pem'), `${hashed}/${hash}.0`);
    copyFileSync(pki.path('ca.crl'), `${hashed}/${hash}.r0`);
    expect(await codes(`+cd ${hashed} out.dcm`)).toEqual(both(0));
    expect(await codes(`+cd ${hashed} +cl out.dcm`)).toEqual(both(101));
    await signAs('rsa');
    expect(await codes(`+cd ${hashed} +cl out.dcm`)).toEqual(both(0));
  });

  it('that are among 20,000 revoked ones', async () => {
    const line = (at) =>
      `R\t400101000000Z\t200101000000Z\t${10_000_000 + at}\tunknown\t/CN=${at}\n`;
    appendFileSync(
      pki.path('index.txt'),
      Array.from({ length: 20_000 }, (_, at) => line(at)).join(''),
    );
    pki.listRevoked();
    for (const [name, code] of Object.entries({ rsa: 0, lost: 101 })) {
      await signAs(name);
      expect(await codes('+cf ca.pem +cr ca.crl out.dcm')).toEqual(both(code));
    }
    writeFileSync(pki.path('index.txt'), '');
  });

  it('in a chain with CRLs, but only Gantry notices a revoked intermediate', async () => {
    await signAs('deep');
    pki.listRevoked('middle');
    pki.listRevoked();
    const check = '+cf ca.pem +uf middle.pem +cr middle.crl';
    expect(await codes(`${check} +cr ca.crl out.dcm`)).toEqual(both(0));
    expect(await codes(`${check} out.dcm`)).toEqual(both(0));
    pki.revoke('middle');
    pki.listRevoked();
    expect(await codes(`${check} +cr ca.crl out.dcm`)).toEqual([101, 0]);
  });

  it('that had expired before they signed', async () => {
    pki.issue('old', { lifeMs: -60_000 });
    await signAs('old');
    expect(await codes('+cf ca.pem out.dcm')).toEqual(both(101));
  });

  it('that expire later, which only a timestamp makes up for', async () => {
    pki.issue('brief', { lifeMs: 6000 });
    await stamped('gantry', 'gantry', { name: 'brief' });
    const { validTo } = new X509Certificate(readFileSync(pki.path('brief.pem')));
    await waitFor('the certificate to expire', () => Date.now() > Date.parse(validTo) + 1000);
    expect(await codes('+cf ca.pem plain.dcm')).toEqual(both(101));
    expect(await codes('+cf ca.pem stamped.dcm')).toEqual(both(0));
    expect(await codes('+cf ca.pem -tv stamped.dcm')).toEqual(both(101));
  });
});

describe('Gantry and DCMTK agree on timestamps from OpenSSL', () => {
  it.each([
    ['gantry', 'dcmtk'],
    ['dcmtk', 'gantry'],
  ])('that %s asks for and %s inserts', async (signer, inserter) => {
    for (const options of ['+tm2', '+tm3 -tn', '+tm5 +tp 1.2.3.5', '+tmr', '+tms', '+tmm']) {
      await stamped(signer, inserter, { options });
      expect(await codes('+cf ca.pem +tr stamped.dcm'), options).toEqual(both(0));
    }
    expect(await codes('+cf ca.pem +tr plain.dcm')).toEqual(both(101));
  });

  it.each([
    ['gantry', 'dcmtk'],
    ['dcmtk', 'gantry'],
  ])('over ECDSA signatures, padded or not, from %s to %s', async (signer, inserter) => {
    pki.issue('ec');
    for (let round = 0; round < 5; round++) {
      await stamped(signer, inserter, { name: 'ec' });
      expect(await codes('+cf ca.pem +tr stamped.dcm')).toEqual(both(0));
    }
  });

  it("that come without the authority's certificate", async () => {
    await stamped('gantry', 'gantry', { options: '-tc' });
    expect(await codes('+cf ca.pem stamped.dcm')).toEqual(both(101));
    expect(await codes('+cf ca.pem +uf tsa.pem stamped.dcm')).toEqual(both(0));
  });

  it('from an authority that is not trusted', async () => {
    pki.issue('rogue', { by: 'other', use: 'stamper' });
    await stamped('gantry', 'gantry', { by: 'rogue' });
    expect(await codes('+cf ca.pem stamped.dcm')).toEqual(both(101));
    expect(await codes('+cf ca.pem -tv stamped.dcm')).toEqual(both(0));
  });

  it('that are for another signature, or were altered', async () => {
    const signatureIn = (object) => object.dataSet.item(Tag.DigitalSignaturesSequence);
    const read = (name) => readDicom(readFileSync(pki.path(name)));
    await stamped('gantry', 'gantry');
    const token = signatureIn(read('stamped.dcm')).bytes(Tag.CertifiedTimestamp);
    await ok('gantry', '+s rsa.key rsa.pem +ts q.tsq q.uid mr.dcm plain.dcm');
    expect(await codes('+t q.tsq r.tsr q.uid plain.dcm out.dcm')).toEqual(both(87));

    const moved = read('plain.dcm');
    signatureIn(moved).assign({ CertifiedTimestampType: 'CMS_TSP', CertifiedTimestamp: token });
    writeFileSync(pki.path('out.dcm'), writeDicom(moved));
    expect(await codes('+cf ca.pem out.dcm')).toEqual(both(101));

    const altered = readFileSync(pki.path('stamped.dcm'));
    const time = altered.toString('latin1').search(/\d{14}Z/);
    altered[time + 13] ^= 1;
    writeFileSync(pki.path('out.dcm'), altered);
    expect(await codes('+cf ca.pem out.dcm')).toEqual(both(101));
  });

  it('whose files are missing', async () => {
    await stamped('gantry', 'gantry');
    expect(await codes('+t no.tsq r.tsr q.uid plain.dcm out.dcm')).toEqual(both(31));
    expect(await codes('+t q.tsq no.tsr q.uid plain.dcm out.dcm')).toEqual(both(32));
    expect(await codes('+t q.tsq r.tsr no.uid plain.dcm out.dcm')).toEqual(both(33));
    expect(await codes('+t q.tsq r.tsr q.uid mr.dcm out.dcm')).toEqual(both(84));
  });
});
