import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { PatientRecord } from '@gantry/identity';
import type { BlobStore } from '@gantry/runtime';
import { z } from 'zod';
import type { Consent, Order, WrongEntry } from '../filing/facts.ts';
import { holdReasons } from '../filing/hold-reasons.ts';
import { patientSchema, rulingSchema } from '../filing/ruling.ts';

const DECISIONS = 'decisions/';

const decision = z.object({
  at: z.iso.datetime().default(() => new Date().toISOString()),
  /** Each as `imageName` gives it. */
  images: z.array(z.string()).default([]),
  held: z
    .object({ reason: z.enum(holdReasons), detail: z.string(), dismissed: z.boolean() })
    .optional(),
  ruling: rulingSchema.optional(),
  /** The images stay visible, and wait for a person to look at them. */
  duringUndoneMerge: z.literal(true).optional(),
  /** What had been said of patients, where that bears on images. */
  records: z.array(z.custom<PatientRecord>()).optional(),
  /** The orders of a study. */
  orders: z.array(z.custom<Order>()).optional(),
  wrongEntry: z.custom<WrongEntry>().optional(),
  consent: z.custom<Consent>().optional(),
  /** In place of `records` in format 1: a PatientChanged event, as protobuf JSON. */
  patientChanged: z.unknown().optional(),
  /** The patient and the aliases as the archive knew them before that event. */
  former: z.array(patientSchema).default([]),
});

/** What the stored files cannot say of themselves. It is kept beside them, for a reindex. */
export type Decision = z.infer<typeof decision>;

export function imageName(uid: string, receivedSha256: Buffer): string {
  return `${uid}/${receivedSha256.toString('hex')}`;
}

export async function recordDecision(blobs: BlobStore, made: z.input<typeof decision>) {
  const time = new Date().toISOString().replace(/\D/g, '');
  const key = `${DECISIONS}${time.slice(0, 6)}/${time}-${randomBytes(6).toString('hex')}.json`;
  await blobs.put(key, Buffer.from(JSON.stringify(decision.parse(made))));
}

/** Oldest first. */
export async function* readDecisions(
  blobs: BlobStore,
  after = '',
): AsyncGenerator<Decision & { key: string }> {
  const keys: string[] = [];
  for await (const { key } of blobs.list(DECISIONS)) if (key > after) keys.push(key);
  for (const key of keys.sort()) {
    yield { ...decision.parse(JSON.parse(String(await blobs.readBytes(key)))), key };
  }
}

/** Rewrites or removes each decision that `without` changes. Undefined removes it. */
export async function amendDecisions(
  blobs: BlobStore,
  without: (decision: Decision) => Decision | undefined,
): Promise<void> {
  for await (const { key, ...before } of readDecisions(blobs)) {
    const after = without(before);
    if (!after) await blobs.delete(key);
    else if (!isDeepStrictEqual(after, before))
      await blobs.put(key, Buffer.from(JSON.stringify(after)));
  }
}
