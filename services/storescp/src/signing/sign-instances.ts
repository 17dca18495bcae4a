import { createHash } from 'node:crypto';
import type { ByteSource } from '@gantry/dicom';
import { type ServiceContext, sql } from '@gantry/runtime';
import { openHeader } from '../outgoing/open.ts';
import { objectColumns, type StoredObject } from '../outgoing/stored-object.ts';
import { encodeSignature, type SplicePoints, splicePoints } from './attach.ts';
import { purposeFor } from './policy.ts';
import { type Digested, digestObject, requestSignatures } from './site-signature.ts';

export interface Unsigned extends StoredObject {
  sha256: Buffer;
  callingAeTitle: string;
  seriesUid: string;
  studyUid: string;
  patientId: string;
  traceparent: string;
}

export function loadUnsigned({ database }: ServiceContext, keys: readonly number[]) {
  return database.query<Unsigned>(sql`
    SELECT ${objectColumns}, i.sha256, i.calling_ae_title AS "callingAeTitle",
           se.uid AS "seriesUid", se.traceparent, st.uid AS "studyUid", p.fhir_id AS "patientId"
    FROM instances i
    JOIN series se ON se.key = i.series_key
    JOIN studies st ON st.key = se.study_key
    JOIN patients p ON p.key = st.patient_key
    WHERE i.key = ANY(${keys})
    ORDER BY i.series_key, i.key`);
}

export class DamagedFileError extends Error {
  override name = 'DamagedFileError';
}

/** A signature must never vouch for a file that has changed since it was received. */
export async function checkIntact(source: ByteSource, { sha256, blobKey }: Unsigned) {
  const hash = createHash('sha256');
  for await (const chunk of await source.read(0, source.size)) hash.update(chunk);
  if (!hash.digest().equals(sha256)) throw new DamagedFileError(`${blobKey} fails its checksum`);
}

interface Job extends Digested {
  instance: Unsigned;
  points: SplicePoints | undefined;
}

async function prepare(context: ServiceContext, instance: Unsigned, purpose: number): Promise<Job> {
  const { object, source, altered } = await openHeader(context.blobs, instance, 'corrected');
  await checkIntact(source, instance);
  const points = altered ? undefined : splicePoints(object, source.size);
  return { ...(await digestObject(object, source, purpose)), instance, points };
}

export interface Outcome {
  /** By instance key. */
  signatures: Map<number, Buffer>;
  unreadable: { instance: Unsigned; error: unknown }[];
}

/** Takes the instances off the backlog, unless a correction has come in between. */
function record(context: ServiceContext, settled: Unsigned[], { signatures }: Outcome) {
  return context.database.transaction(async (transaction) => {
    const rows = await transaction.query<{ signed: boolean }>(sql`
      UPDATE instances i SET signature = done.signature, sign_at = NULL
      FROM unnest(
        ${settled.map(({ key }) => key)}::bigint[],
        ${settled.map(({ revision }) => revision)}::integer[],
        ${settled.map(({ key }) => signatures.get(key) ?? null)}::bytea[]
      ) AS done (key, revision, signature)
      WHERE i.key = done.key AND i.revision = done.revision AND i.sign_at IS NOT NULL
      RETURNING done.signature IS NOT NULL AS signed`);
    const count = rows.filter(({ signed }) => signed).length;
    const [first] = settled;
    if (!first || count === 0) return;
    transaction.audit({
      kind: 'instances-signed',
      action: 'U',
      patientIds: [first.patientId],
      entities: [
        { type: 'study', id: first.studyUid },
        { type: 'series', id: first.seriesUid, details: { instances: String(count) } },
      ],
    });
  });
}

async function signSeries(
  context: ServiceContext,
  instances: Unsigned[],
  deadlineMs: number,
  outcome: Outcome,
): Promise<void> {
  const jobs: Job[] = [];
  const settled: Unsigned[] = [];
  for (const instance of instances) {
    const purpose = purposeFor(context.site.current.spec.signing, instance);
    try {
      if (purpose !== undefined) jobs.push(await prepare(context, instance, purpose));
      settled.push(instance);
    } catch (error) {
      outcome.unreadable.push({ instance, error });
    }
  }
  if (jobs.length > 0) await requestSignatures(context, jobs, deadlineMs);
  for (const job of jobs) {
    const { key, transferSyntaxUid } = job.instance;
    outcome.signatures.set(key, encodeSignature(job, transferSyntaxUid, job.points));
  }
  if (settled.length > 0) await record(context, settled, outcome);
}

/** Signs each series' instances in one request, within the trace of their order. */
export async function signInstances(
  context: ServiceContext,
  instances: readonly Unsigned[],
  deadlineMs: number,
): Promise<Outcome> {
  const bySeries = new Map<string, Unsigned[]>();
  for (const instance of instances) {
    const series = `${instance.studyUid} ${instance.seriesUid}`;
    bySeries.set(series, [...(bySeries.get(series) ?? []), instance]);
  }
  const outcome: Outcome = { signatures: new Map(), unreadable: [] };
  for (const series of bySeries.values()) {
    const parent = { traceparent: series[0]?.traceparent ?? '', tracestate: '' };
    const attributes = { 'dicom.instance.count': series.length };
    await context.tracer.span('sign instances', { parent, attributes }, () =>
      signSeries(context, series, deadlineMs, outcome),
    );
  }
  return outcome;
}
