import { flag, type OptionGroup, onlyWhen, option, refused } from '../framework/index.ts';

export interface TlsSettings {
  enabled: boolean;
  identity: { keyFile: string; certificateFile: string } | undefined;
  /** Undefined: ask for it if the key is encrypted. */
  password: string | undefined;
  trustedFiles: string[];
  trustedDirectories: string[];
  revocationFiles: string[];
  checkRevocation: boolean;
  verifyPeer: boolean;
  extendedProfile: boolean;
  ciphers: string[];
}

export function tlsDefaults(): TlsSettings {
  return {
    enabled: false,
    identity: undefined,
    password: undefined,
    trustedFiles: [],
    trustedDirectories: [],
    revocationFiles: [],
    checkRevocation: false,
    verifyPeer: true,
    extendedProfile: false,
    ciphers: [],
  };
}

const NO_SEED = "randomness comes from the operating system's generator";
const RETIRED = 'DICOM has retired this profile';

export const tlsOptions: OptionGroup<TlsSettings> = {
  title: 'TLS',
  options: [
    flag('-tls --disable-tls', 'plain TCP (default)', { enabled: false, identity: undefined }),
    option(
      '+tls --enable-tls KEY CERT',
      'TLS, with this key and certificate',
      (tls, keyFile, certificateFile) => {
        tls.enabled = true;
        tls.identity = { keyFile, certificateFile };
      },
    ),
    flag('+tla --anonymous-tls', 'TLS, without a certificate of ours', {
      enabled: true,
      identity: undefined,
    }),
    flag('+ps --std-passwd', "read the key's password from standard input (default)", {
      password: undefined,
    }),
    option('+pw --use-passwd PASSWORD', "the key's password", (tls, password) => {
      tls.password = password;
    }),
    flag('-pw --null-passwd', "the key's password is empty", { password: '' }),
    flag('-pem --pem-keys', 'keys and certificates are PEM; each file shows its form', {}),
    flag('-der --der-keys', 'keys and certificates are DER; each file shows its form', {}),
    option('+cf --add-cert-file FILE', 'trust these certificates', (tls, file) => {
      tls.trustedFiles.push(file);
    }),
    option(
      '+cd --add-cert-dir DIR',
      'trust the certificates in a hashed directory',
      (tls, path) => {
        tls.trustedDirectories.push(path);
      },
    ),
    option('+crl --add-crl-file FILE', 'check against this revocation list', (tls, file) => {
      tls.revocationFiles.push(file);
      tls.checkRevocation = true;
    }),
    flag('+cra --enable-crl-all', 'need a revocation list for the whole chain', {
      checkRevocation: true,
    }),
    flag('+crv --enable-crl-vfy', 'the same as +cra', { checkRevocation: true }),
    flag('-rc --require-peer-cert', "verify the peer's certificate (default)", {
      verifyPeer: true,
    }),
    flag('-vc --verify-peer-cert', 'the same, as a server always has one', { verifyPeer: true }),
    flag('-ic --ignore-peer-cert', 'accept any certificate', { verifyPeer: false }),
    flag('+py --profile-bcp195-nd', 'TLS 1.2 or later (default)', { extendedProfile: false }),
    flag('+px --profile-bcp195', 'the same: it never falls back below TLS 1.2', {
      extendedProfile: false,
    }),
    flag('+pz --profile-bcp195-ex', 'TLS 1.2, with forward secrecy and GCM', {
      extendedProfile: true,
    }),
    option('+cs --cipher NAME', 'offer this cipher suite too, by its IANA name', (tls, name) => {
      tls.ciphers.push(name);
    }),
    refused('+pa --profile-aes', RETIRED),
    refused('+pn --profile-null', RETIRED),
    refused('+cc --list-ciphers', 'run `node -p "tls.getCiphers()"`'),
    refused('+dp --dhparam FILE', 'the server chooses the Diffie-Hellman parameters'),
    refused('+rs --seed FILE', NO_SEED),
    refused('+ws --write-seed', NO_SEED),
    refused('+wf --write-seed-file FILE', NO_SEED),
  ],
  check(tls, given) {
    const passwords = ['--std-passwd', '--use-passwd', '--null-passwd'];
    onlyWhen(given, passwords, tls.identity !== undefined, 'with --enable-tls');
    onlyWhen(given, ['--cipher'], !tls.extendedProfile, 'without --profile-bcp195-ex');
    const lists = tls.revocationFiles.length + tls.trustedDirectories.length;
    const checks = ['--enable-crl-vfy', '--enable-crl-all'];
    onlyWhen(given, checks, lists > 0, 'with --add-crl-file or --add-cert-dir');
  },
};
