import { createPrivateKey } from 'node:crypto';
import { type ConnectionOptions, DEFAULT_CIPHERS, getCiphers } from 'node:tls';
import {
  reasonOf,
  scanDirectory,
  type ToolContext,
  ToolError,
  UsageError,
} from '../framework/index.ts';
import type { TlsSettings } from './tls-options.ts';

const DER_SEQUENCE = 0x30;
/** PS3.15 B.11. */
const EXTENDED_PROFILE = 'ECDHE+AESGCM:DHE+aRSA+AESGCM';

function asPem(bytes: Buffer, label: string): string {
  if (bytes[0] !== DER_SEQUENCE) return bytes.toString('latin1');
  const lines = bytes.toString('base64').replace(/.{1,64}/g, '$&\n');
  return `-----BEGIN ${label}-----\n${lines}-----END ${label}-----\n`;
}

function privateKey(context: ToolContext, file: string, password: string | undefined): string {
  const key = context.readInput(file);
  const ask = () => {
    if (!key.includes('ENCRYPTED')) return '';
    context.log.warn(`reading the password of ${file} from standard input; end it with Ctrl-D`);
    return context.readInput('-').toString().split(/\r?\n/)[0];
  };
  const passphrase = password ?? ask();
  const format = key[0] === DER_SEQUENCE ? 'der' : 'pem';
  let failure: unknown;
  for (const type of ['pkcs8', 'pkcs1', 'sec1'] as const) {
    try {
      const object = createPrivateKey({ key, format, type, passphrase });
      return object.export({ format: 'pem', type: 'pkcs8' }).toString();
    } catch (error) {
      failure ??= error;
    }
  }
  throw new ToolError(`cannot load the private key ${file}: ${reasonOf(failure)}`);
}

/** TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256 is ECDHE-RSA-AES128-GCM-SHA256 to OpenSSL. */
function openSslCipher(name: string): string {
  const translated = name.includes('_WITH_')
    ? name
        .replace(/^TLS_(RSA_WITH_)?|WITH_|CBC_|(?<=POLY1305)_SHA256/g, '')
        .replace(/AES_(\d+)/, 'AES$1')
        .replaceAll('_', '-')
    : name;
  if (getCiphers().includes(translated.toLowerCase())) return translated;
  throw new UsageError(`--cipher: "${name}" is not a cipher suite that this Node has`);
}

/** As in DCMTK, only the given certificates are trusted, and the peer's name is not checked. */
export function tlsConnectionOptions(tls: TlsSettings, context: ToolContext): ConnectionOptions {
  const hashed = tls.trustedDirectories.flatMap((directory) => scanDirectory(directory));
  const load = (files: string[], label: string) =>
    files.map((file) => asPem(context.readInput(file), label));
  const trusted = [...tls.trustedFiles, ...hashed.filter((file) => /\.\d+$/.test(file))];
  const lists = [...tls.revocationFiles, ...hashed.filter((file) => /\.r\d+$/.test(file))];
  if (tls.checkRevocation && lists.length === 0)
    throw new ToolError('no revocation list was found');
  const { identity } = tls;
  return {
    ca: load(trusted, 'CERTIFICATE'),
    crl: tls.checkRevocation ? load(lists, 'X509 CRL') : undefined,
    key: identity && privateKey(context, identity.keyFile, tls.password),
    cert: identity && load([identity.certificateFile], 'CERTIFICATE'),
    rejectUnauthorized: tls.verifyPeer,
    checkServerIdentity: () => undefined,
    minVersion: 'TLSv1.2',
    maxVersion: tls.extendedProfile ? 'TLSv1.2' : 'TLSv1.3',
    ciphers: tls.extendedProfile
      ? EXTENDED_PROFILE
      : [...tls.ciphers.map(openSslCipher), DEFAULT_CIPHERS].join(':'),
  };
}
