import { isDeepStrictEqual } from 'node:util';
import { type DicomJson, stringifyDicomJson, tagToHex } from '@gantry/dicom';
import type { Filed, NamedPatient, WantedPatient } from '@gantry/identity';
import { type ServiceContext, sql, type Transaction } from '@gantry/runtime';
import { jsonb } from '../catalog/attributes.ts';
import type { StoredClaim } from '../filing/claims.ts';
import { type Corrections, stamp } from './corrections.ts';
import { patientJson, withPatient } from './patient-changes.ts';

interface Row {
  key: number;
  corrections: Corrections | null;
  received: NamedPatient;
}

const BATCH = 100;

async function correctInstances(
  { site }: ServiceContext,
  transaction: Transaction,
  changed: Pick<Row, 'key' | 'corrections'>[],
  wanted: WantedPatient,
): Promise<void> {
  const rows = await transaction.query<{ key: number; metadata: string }>(sql`
    SELECT key, metadata FROM instances WHERE key = ANY(${changed.map(({ key }) => key)})
    FOR NO KEY UPDATE`);
  const patient = patientJson(wanted);
  const updates = rows.map(({ key, metadata }) => {
    const corrections = changed.find((row) => row.key === key)?.corrections;
    const json: DicomJson = { ...JSON.parse(metadata), ...patient };
    for (const tag of corrections?.remove ?? []) delete json[tagToHex(tag)];
    return {
      key,
      corrections: corrections && jsonb(corrections),
      metadata: stringifyDicomJson(json),
    };
  });
  await transaction.query(sql`
    UPDATE instances i SET
      corrections = given.corrections::jsonb, metadata = given.metadata, revision = revision + 1,
      signature = NULL, sign_at = CASE WHEN ${site.current.spec.signing.enabled} THEN now() END
    FROM json_to_recordset(${JSON.stringify(updates)}) AS given (key bigint, corrections text, metadata text)
    WHERE i.key = given.key`);
}

/**
 * Makes a claim's visible images say who their patient is now, and has them signed and announced
 * again. Returns how many changed.
 */
export async function correctClaim(
  context: ServiceContext,
  transaction: Transaction,
  studyKey: number,
  claim: StoredClaim,
  { filed, wanted }: { filed: Filed; wanted: WantedPatient },
): Promise<number> {
  if (filed === claim.filed && isDeepStrictEqual(wanted, claim.wanted)) return 0;
  const [series] = await transaction.query<{ key: number }>(sql`
    WITH noted AS (UPDATE claims SET filed = ${filed}, wanted = ${sql.json(wanted)} WHERE key = ${claim.key})
    UPDATE series SET epoch = epoch + 1
    WHERE study_key = ${studyKey} AND uid = ${claim.said.seriesInstanceUid} RETURNING key`);
  const rows = await transaction.query<Row>(sql`
    SELECT key, corrections, received_patient AS received FROM instances
    WHERE series_key = ${series?.key} AND claim_key = ${claim.key}`);
  const changed = rows.flatMap(({ key, corrections, received }) => {
    const changes = withPatient(corrections, received, wanted, claim.wanted);
    const before = { set: corrections?.set ?? {}, remove: corrections?.remove ?? [] };
    return isDeepStrictEqual(changes, before)
      ? []
      : { key, corrections: stamp(changes, 'CORRECT') };
  });
  for (let start = 0; start < changed.length; start += BATCH) {
    await correctInstances(context, transaction, changed.slice(start, start + BATCH), wanted);
  }
  if (changed.length > 0) {
    await transaction.query(
      sql`UPDATE series SET announce_at = coalesce(announce_at, now()) WHERE key = ${series?.key}`,
    );
  }
  return changed.length;
}
