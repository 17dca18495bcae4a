import { mkdir, open, readFile, rename, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { KeyAndCertificate } from '@gantry/runtime/certificates';
import type { KeyMaterial } from './signing-key.ts';

/** A signature stops verifying when its certificate expires, and images are kept for decades. */
const CERTIFICATE_DAYS = 30 * 365;
const AUTHORITY_DAYS = 60 * 365;
const DAY_MS = 86_400_000;

function absent(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
}

export async function replaceFile(path: string, text: string, mode: number): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const temporary = `${path}.${crypto.randomUUID()}`;
  await writeFile(temporary, text, { mode, flush: true });
  await rename(temporary, path);
  const directory = await open(dirname(path));
  await directory.sync().finally(() => directory.close());
}

/** Key and certificate share a file, so that a crash cannot leave one without the other. */
async function readPair(path: string): Promise<KeyAndCertificate | undefined> {
  const text = await readFile(path, 'utf8').catch(absent);
  if (text === undefined) return undefined;
  const split = text.indexOf('-----BEGIN CERTIFICATE-----');
  if (split < 1) throw new Error(`${path} should hold a key and a certificate: restore it`);
  return { key: text.slice(0, split), certificate: text.slice(split) };
}

async function writePair(path: string, pair: KeyAndCertificate): Promise<KeyAndCertificate> {
  await replaceFile(path, pair.key + pair.certificate, 0o600);
  return pair;
}

export interface OwnKeyRequest {
  directory: string;
  siteName: string;
  rotateAfterDays: number;
  /** Keeps other processes that share the directory from making keys at the same time. */
  exclusively<Result>(work: () => Promise<Result>): Promise<Result>;
}

/** The key that the site made for itself: made on first use, and again when it is due. */
export async function ownKey(request: OwnKeyRequest): Promise<KeyMaterial> {
  const { directory, siteName, rotateAfterDays } = request;
  const authorityPath = join(directory, 'authority-key.pem');
  const keyPath = join(directory, 'signing-key.pem');

  async function existing() {
    const authority = await readPair(authorityPath);
    const written = (await stat(keyPath).catch(absent))?.mtimeMs ?? 0;
    const fresh = authority && Date.now() - written < rotateAfterDays * DAY_MS;
    return { authority, leaf: fresh ? await readPair(keyPath) : undefined };
  }

  async function renewed() {
    const { createAuthority, issueCertificate } = await import('@gantry/runtime/certificates');
    const found = await existing();
    const name = siteName.slice(0, 40);
    const root = { commonName: `${name} signing authority`, days: AUTHORITY_DAYS };
    const authority =
      found.authority ?? (await writePair(authorityPath, await createAuthority(root)));
    if (found.leaf) return { authority, leaf: found.leaf };
    const leaf = await issueCertificate(authority, {
      commonName: `${name} archive`,
      days: CERTIFICATE_DAYS,
      keyType: 'rsa',
      use: 'signing',
    });
    return { authority, leaf: await writePair(keyPath, leaf) };
  }

  const found = await existing();
  const { authority, leaf } =
    found.authority && found.leaf
      ? { authority: found.authority, leaf: found.leaf }
      : await request.exclusively(renewed);
  return { key: leaf.key, certificates: leaf.certificate, authorities: authority.certificate };
}
