import { isDeepStrictEqual } from 'node:util';
import type { DicomJson } from '@gantry/dicom';
import { stringifyDicomJson, tagToHex } from '@gantry/dicom';
import type { NamedPatient } from '@gantry/identity';
import type { ServiceContext, Transaction } from '@gantry/runtime';
import type { StoredClaim } from '../filing/claim.ts';
import type { Corrections } from '../filing/corrections.ts';
import { stamp } from '../filing/corrections.ts';
import { patientJson, patientNames, withPatient } from '../filing/patient-changes.ts';
import type { FiledAs } from '../index/claims.ts';
import { noteVerdict, reopenSeries } from '../index/claims.ts';
import { correctionsOfClaim, lockInstances, saveCorrections } from '../index/instance-changes.ts';
import { readMetadata, templateOf } from '../index/instance-metadata.ts';
import { queueAnnouncement, queueSigning } from '../index/job-kinds.ts';
import { packMetadata } from '../index/metadata-delta.ts';

interface Changed {
  key: number;
  received: NamedPatient;
  before: Corrections | null;
  corrections: Corrections | null;
}

const BATCH = 100;

async function correctInstances(
  { site }: ServiceContext,
  transaction: Transaction,
  changed: Changed[],
  template: string | undefined,
): Promise<void> {
  const keys = changed.map(({ key }) => key);
  await lockInstances(transaction, keys);
  const texts = await readMetadata(transaction, keys);
  const instances = changed.map(({ key, corrections, before, received }) => {
    // What is no longer corrected is as it was received, where an issuer is seldom there but empty.
    const own = patientJson({ ...received, issuer: received.issuer || undefined });
    const json: DicomJson = JSON.parse(texts.get(key) ?? '{}');
    for (const name of patientNames) {
      const attribute = corrections?.set[name] ?? (before?.set[name] ? own[name] : json[name]);
      if (attribute) json[name] = attribute;
      else delete json[name];
    }
    for (const tag of corrections?.remove ?? []) delete json[tagToHex(tag)];
    return { key, corrections, metadata: packMetadata(stringifyDicomJson(json), template) };
  });
  await saveCorrections(transaction, instances, site.current.spec.signing.enabled);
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
  { filed, wanted }: FiledAs,
): Promise<number> {
  if (filed === claim.filed && isDeepStrictEqual(wanted, claim.wanted)) return 0;
  const [seriesKey] = await Promise.all([
    reopenSeries(transaction, studyKey, claim),
    noteVerdict(transaction, claim.key, { filed, wanted }),
  ]);
  if (seriesKey === undefined) return 0;
  const rows = await correctionsOfClaim(transaction, seriesKey, claim.key);
  const changed = rows.flatMap(({ key, corrections, received }) => {
    const changes = withPatient(corrections, received, wanted, claim.wanted);
    const before = { set: corrections?.set ?? {}, remove: corrections?.remove ?? [] };
    return isDeepStrictEqual(changes, before)
      ? []
      : { key, received, before: corrections, corrections: stamp(changes, 'CORRECT') };
  });
  if (changed.length === 0) return 0;
  const template = await templateOf(transaction, seriesKey);
  for (let start = 0; start < changed.length; start += BATCH) {
    await correctInstances(context, transaction, changed.slice(start, start + BATCH), template);
  }
  queueAnnouncement(transaction, claim.seriesUid);
  queueSigning(transaction, claim.seriesUid);
  return changed.length;
}
