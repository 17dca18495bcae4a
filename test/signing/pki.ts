import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { peer, temporaryDirectory } from '../support/index.ts';

const configuration = `
[ca]
default_ca = authority
[authority]
database = index.txt
new_certs_dir = .
rand_serial = yes
unique_subject = no
default_md = sha256
default_crl_days = 1
policy = names
[names]
commonName = supplied
[issuer]
basicConstraints = critical, CA:TRUE
keyUsage = critical, keyCertSign, cRLSign
[signer]
basicConstraints = CA:FALSE
[stamper]
extendedKeyUsage = critical, timeStamping
[tsa]
default_tsa = stamps
[stamps]
serial = serial.txt
signer_digest = sha256
default_policy = 1.2.3.4
other_policies = 1.2.3.5
digests = md5, sha1, ripemd160, sha256, sha384, sha512
accuracy = millisecs:500
tsa_name = yes
ess_cert_id_alg = sha256
`;

const DAY_MS = 86_400_000;
const stamp = (time: number) => new Date(time).toISOString().replace(/[-:T]|\.\d+/g, '');

/** Keys, certificates, CRLs and timestamps from OpenSSL: NAME.key, NAME.pem and NAME.crl. */
export function createPki() {
  const directory = temporaryDirectory();
  const path = (name: string) => join(directory, name);
  const openssl = (line: string) =>
    execFileSync(peer('openssl'), line.split(' '), { cwd: directory, stdio: 'pipe' }).toString();
  const asAuthority = (name: string) => `ca -config pki.cnf -batch -keyfile ${name}.key`;
  writeFileSync(path('pki.cnf'), configuration);
  writeFileSync(path('index.txt'), '');

  function issue(name: string, { by = 'ca', use = 'signer', rsa = false, lifeMs = DAY_MS } = {}) {
    const key = rsa ? 'rsa:2048' : 'ec -pkeyopt ec_paramgen_curve:P-256';
    openssl(`req -newkey ${key} -nodes -keyout ${name}.key -subj /CN=${name} -out request.pem`);
    const issuer = by === name ? '-selfsign' : `-cert ${by}.pem`;
    const dates = `-startdate ${stamp(Date.now() - DAY_MS)} -enddate ${stamp(Date.now() + lifeMs)}`;
    const files = `-in request.pem -notext -out ${name}.pem`;
    openssl(`${asAuthority(by)} ${issuer} -extensions ${use} ${dates} ${files}`);
  }

  issue('ca', { use: 'issuer', rsa: true });
  issue('rsa', { rsa: true });
  issue('tsa', { use: 'stamper' });
  return {
    directory,
    path,
    openssl,
    issue,
    revoke: (name: string, by = 'ca') =>
      openssl(`${asAuthority(by)} -cert ${by}.pem -revoke ${name}.pem`),
    listRevoked: (by = 'ca') =>
      openssl(`${asAuthority(by)} -cert ${by}.pem -gencrl -out ${by}.crl`),
    answer(query: string, response: string, by = 'tsa') {
      const signer = `-signer ${by}.pem -inkey ${by}.key`;
      openssl(`ts -reply -config pki.cnf ${signer} -queryfile ${query} -out ${response}`);
    },
  };
}
