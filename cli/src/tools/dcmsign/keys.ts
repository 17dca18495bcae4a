import { createPrivateKey, type KeyObject, type X509Certificate } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { isatty } from 'node:tty';
import {
  certificatesInPem,
  parseCertificate,
  parseRevocationList,
  type RevocationList,
  revocationListsInPem,
  type Trust,
} from '@gantry/dicom/signature';
import { ExitCode, reasonOf, type ToolContext } from '../framework/index.ts';
import type { Settings } from './settings.ts';

type Format = Settings['keyFormat'];

/** Windows tools often save text as UTF-16, with a byte-order mark. */
export function textOf(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 2);
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

function atLeastOne<T>([first, ...rest]: T[], what: string): [T, ...T[]] {
  if (first === undefined) throw new Error(`it holds no ${what} in PEM form`);
  return [first, ...rest];
}

export function readCertificates(context: ToolContext, path: string, format: Format) {
  const bytes = context.readInput(path, ExitCode.CannotReadInputFile);
  const all = format === 'der' ? [parseCertificate(bytes)] : certificatesInPem(textOf(bytes));
  return atLeastOne<X509Certificate>(all, 'certificate');
}

function readLists(context: ToolContext, path: string, format: Format): RevocationList[] {
  const bytes = context.readInput(path);
  if (format === 'der') return [parseRevocationList(bytes)];
  return atLeastOne(revocationListsInPem(textOf(bytes)), 'CRL');
}

async function askPassword(context: ToolContext): Promise<string> {
  if (!isatty(0)) return context.readInput('-').toString().split(/\r?\n/)[0] ?? '';
  const silent = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output: silent, terminal: true });
  process.stderr.write('Password of the private key: ');
  try {
    return await lines.question('');
  } finally {
    lines.close();
    process.stderr.write('\n');
  }
}

function derKey(key: Buffer, passphrase: string | undefined): KeyObject {
  for (const type of ['pkcs8', 'pkcs1', 'sec1'] as const) {
    try {
      return createPrivateKey({ key, format: 'der', type, passphrase });
    } catch {
      // DER does not say which of the three it is.
    }
  }
  throw new Error('it is not a private key in DER form, or its password is wrong');
}

export async function readKey(context: ToolContext, path: string, settings: Settings) {
  const bytes = context.readInput(path, ExitCode.CannotReadInputFile);
  if (settings.keyFormat === 'der') return derKey(bytes, settings.password);
  const key = textOf(bytes);
  const encrypted = key.includes('ENCRYPTED');
  const passphrase = encrypted ? (settings.password ?? (await askPassword(context))) : undefined;
  try {
    return createPrivateKey({ key, passphrase });
  } catch (cause) {
    const reason = encrypted ? 'the password is wrong' : 'it holds no private key in PEM form';
    throw new Error(reason, { cause });
  }
}

/** A file that cannot be used is passed over with a warning; it can only make a check fail. */
export function readTrust(context: ToolContext, settings: Settings): Trust {
  const each = <T>(paths: string[], read: (path: string) => T[]) =>
    paths.flatMap((path) => {
      try {
        return read(path);
      } catch (error) {
        context.log.warn(`ignoring ${path}: ${reasonOf(error)}`);
        return [];
      }
    });
  const hashed = each(settings.authorityDirectories, (directory) =>
    readdirSync(directory).map((name) => join(directory, name)),
  );
  const hashedCertificates = hashed.filter((path) => /[0-9a-f]{8}\.\d+$/.test(path));
  const hashedLists = hashed.filter((path) => /[0-9a-f]{8}\.r\d+$/.test(path));
  const certificates = (paths: string[], format = settings.keyFormat) =>
    each(paths, (path) => readCertificates(context, path, format));
  const lists = (paths: string[], format = settings.keyFormat) =>
    each(paths, (path) => readLists(context, path, format));
  return {
    authorities: [
      ...certificates(settings.authorityFiles),
      ...certificates(hashedCertificates, 'pem'),
    ],
    intermediates: certificates(settings.intermediateFiles),
    revocationLists: settings.checkRevocation
      ? [...lists(settings.revocationFiles), ...lists(hashedLists, 'pem')]
      : undefined,
  };
}
