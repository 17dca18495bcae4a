import { createHash } from 'node:crypto';
import type { BlobStore } from '@gantry/runtime';
import { BlobNotFoundError } from '@gantry/runtime';
import type { ImageRules, Policy } from '../filing/policy.ts';
import type { Provenance } from './provenance.ts';

// The rules under which an image came are kept beside it, so that it is always filed by those.
const keyOf = (name: string) => `rules/${name}.json`;

const written = new WeakMap<BlobStore, Map<string, Promise<unknown>>>();

function nameOfRules(rules: ImageRules): string {
  return createHash('sha256').update(JSON.stringify(rules)).digest('hex').slice(0, 16);
}

/** Writes each set of rules once in a process's life. Returns its name. */
export async function keepRules(blobs: BlobStore, rules: ImageRules): Promise<string> {
  const name = nameOfRules(rules);
  const known = written.get(blobs) ?? new Map();
  written.set(blobs, known);
  if (!known.has(name)) {
    const writing = blobs.put(keyOf(name), Buffer.from(JSON.stringify(rules)));
    writing.catch(() => known.delete(name));
    known.set(name, writing);
  }
  await known.get(name);
  return name;
}

const read = new Map<string, ImageRules>();

/** A policy with the rules of a file's arrival. Without a trace of those, it stays as it is. */
export async function withRulesOf(
  blobs: BlobStore,
  policy: Policy,
  origin: Provenance | undefined,
): Promise<Policy> {
  const rules = origin?.rules && (read.get(origin.rules) ?? (await readRules(blobs, origin.rules)));
  if (!origin?.rules || !rules) return policy;
  read.set(origin.rules, rules);
  return { ...policy, rules };
}

/** Undefined if they are lost, or no longer match their name. */
async function readRules(blobs: BlobStore, name: string): Promise<ImageRules | undefined> {
  try {
    const rules: ImageRules = JSON.parse(String(await blobs.readBytes(keyOf(name))));
    return nameOfRules(rules) === name ? rules : undefined;
  } catch (error) {
    if (error instanceof BlobNotFoundError || error instanceof SyntaxError) return undefined;
    throw error;
  }
}
