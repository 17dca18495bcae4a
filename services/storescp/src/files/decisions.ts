import { randomBytes } from 'node:crypto';
import type { PatientRecord } from '@gantry/identity';
import type { BlobStore } from '@gantry/runtime';
import { z } from 'zod';
import { holdReasons } from '../quarantine/reasons.ts';

const DECISIONS = 'decisions/';

const patient = z.object({
  issuer: z.string(),
  id: z.string(),
  name: z.string(),
  birthDate: z.string(),
  sex: z.string(),
});

const ruling = z.object({
  patient,
  /** The images were of someone else, so they take all of this patient's demographics. */
  reassigned: z.boolean(),
  studyInstanceUid: z.string(),
  accessionNumber: z.string().optional(),
  at: z.iso.datetime().optional(),
  /** It settles a duplicate, and says nothing of the series' later images. */
  once: z.literal(true).optional(),
});

/** Where a person has decided that an image belongs. */
export type Ruling = z.infer<typeof ruling>;

const decision = z.object({
  at: z.iso.datetime().default(() => new Date().toISOString()),
  /** Each as `imageName` gives it. */
  images: z.array(z.string()).default([]),
  held: z
    .object({ reason: z.enum(holdReasons), detail: z.string(), dismissed: z.boolean() })
    .optional(),
  ruling: ruling.optional(),
  /** What had been said of patients, where that has changed images. */
  records: z.array(z.custom<PatientRecord>()).optional(),
  /** The same in format 1: a PatientChanged event, as protobuf JSON. */
  patientChanged: z.unknown().optional(),
  /** The patient and the aliases as the archive knew them before that event. */
  former: z.array(patient).default([]),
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
