// The identifiers by which HL7 and DICOM know a Patient that a client wrote.

import {
  chooseIdentifier,
  fitsDicom,
  type Identifier,
  identifierOf,
  isRecordNumber,
  issuerOfSystem,
  type ListedId,
  NO_DEMOGRAPHICS,
  Patients,
  patientResourceId,
  replacesPerson,
  sameIdentity,
} from '@gantry/identity';
import { sql } from '@gantry/runtime';
import { authoritiesOf } from '@gantry/site';
import { objectsAt, type Resource, textAt, textsAt } from '../formats/json.ts';
import { refusal } from '../formats/outcome.ts';
import { COMPARTMENT } from '../index/rows.ts';
import type { Session, Work } from '../session/session.ts';
import { aliasOf, dropLink, saveLink } from '../store/aliases.ts';
import { demographicsOf } from './demographics.ts';

const specOf = ({ context }: Pick<Session, 'context'>) => context.site.current.spec;

/** The one that names the patient comes first. `assigner.display` counts only without a system. */
function listedIds(
  session: Pick<Session, 'context'>,
  patient: Resource,
): (ListedId & { label: string | undefined })[] {
  const spec = specOf(session);
  const ids = objectsAt(patient, 'identifier')
    .filter(({ use }) => use !== 'old')
    .map((one) => {
      const [system, label] = [textAt(one, 'system'), textAt(one, 'assigner', 'display')];
      const types = textsAt(one, 'type', 'coding', 'code');
      return {
        ...(system ? issuerOfSystem(system) : { issuer: label ?? spec.issuerOfPatientId }),
        id: textAt(one, 'value')?.trim() ?? '',
        type: types.includes('MR') ? 'MR' : (types[0] ?? ''),
        issuerGiven: (system ?? label) !== undefined,
        label,
      };
    })
    .filter(({ id }) => id && fitsDicom(id));
  const [first, ...rest] = ids;
  if (!first) return [];
  const nobody = new Patients([], authoritiesOf(spec));
  const chosen = chooseIdentifier(
    [first, ...rest],
    { issuer: { issuer: spec.issuerOfPatientId } },
    NO_DEMOGRAPHICS,
    nobody,
  );
  return [chosen, ...ids.filter((one) => one !== chosen)];
}

/** Every identity that a Patient with these identifiers can have been filed under. */
function candidatesOf(session: Pick<Session, 'context'>, patient: Resource): Identifier[] {
  const spec = specOf(session);
  const authorities = authoritiesOf(spec);
  return listedIds(session, patient).flatMap(({ issuer, id, universalId, label }) => {
    const own = [
      authorities.newIdentity({ issuer, id, universalId }),
      ...authorities.spellings({ issuer, id, universalId }),
    ];
    const issuers = [...own.map((one) => one.issuer), label ?? issuer, spec.issuerOfPatientId, ''];
    return issuers.map((name) => ({ issuer: name, id, universalId }));
  });
}

/** The identity that the Patient's own id derives from, if it does. */
function originOf(session: Pick<Session, 'context'>, patient: Resource): Identifier | undefined {
  return candidatesOf(session, patient).find(
    (identity) => patientResourceId(identity) === patient.id,
  );
}

async function isTaken({ transaction }: Work, id: string, evenDeleted: boolean) {
  await transaction.lock(`patient ${id}`);
  const [patient] = await transaction.query(sql`
    SELECT FROM resources
    WHERE type = 'Patient' AND id = ${id} AND (content IS NOT NULL OR ${evenDeleted})`);
  return Boolean(patient ?? (await aliasOf(transaction, id)));
}

/** The identity of the first identifier: as it is on file, or as it would be filed. */
async function firstIdentity(session: Work, patient: Resource): Promise<Identifier | undefined> {
  const [first] = listedIds(session, patient);
  if (!first) return undefined;
  const authorities = authoritiesOf(specOf(session));
  const fresh = authorities.newIdentity(first);
  for (const other of authorities.spellings(first).filter((one) => !sameIdentity(one, fresh))) {
    if (await isTaken(session, patientResourceId(other), false)) return { ...fresh, ...other };
  }
  return fresh;
}

/** Not the site's issuer, or Patient/123 would be taken for the patient whose number is 123. */
const RESOURCE_ID_ISSUER = 'GANTRY-FHIR';

/** A Patient keeps the identity that it has. One without an identifier goes by its resource id. */
export async function identityOf(session: Work, patient: Resource): Promise<Identifier> {
  const origin = originOf(session, patient);
  if (origin) return origin;
  const candidates = candidatesOf(session, patient);
  const [link] = await session.transaction.query<{ alias: string }>(sql`
    SELECT alias FROM patient_aliases
    WHERE alias = ANY (${candidates.map(patientResourceId)}) AND patient_id = ${patient.id} AND version >= 0`);
  const linked = candidates.find((identity) => patientResourceId(identity) === link?.alias);
  return (
    linked ??
    (await firstIdentity(session, patient)) ?? {
      issuer: RESOURCE_ID_ISSUER,
      id: String(patient.id),
    }
  );
}

/** Its further record numbers. FHIR has a system for every kind of number, so only a type tells. */
export function otherIdsOf(
  session: Pick<Session, 'context'>,
  patient: Resource,
  own: Identifier,
): Identifier[] {
  const authorities = authoritiesOf(specOf(session));
  return listedIds(session, patient)
    .filter((one) => one.type !== '' && isRecordNumber(one) && !authorities.same(one, own))
    .map(identifierOf);
}

export async function unusedDerivedId(session: Work, patient: Resource) {
  const identity = await firstIdentity(session, patient);
  const id = identity && patientResourceId(identity);
  return id && !(await isTaken(session, id, true)) ? id : undefined;
}

async function has({ transaction }: Work, id: string, what: 'images' | 'exams'): Promise<boolean> {
  const found = await transaction.query(sql`
    SELECT FROM search_values v JOIN resources r ON r.key = v.resource_key
    WHERE v.parameter = ${COMPARTMENT} AND v.value = ${id} AND (
      r.type = 'ImagingStudy' AND r.sources -> 'study' IS NOT NULL
      OR ${what === 'exams'} AND r.type IN ('ServiceRequest', 'DiagnosticReport'))
    LIMIT 1`);
  return found.length > 0;
}

/**
 * Messages and images under the old identity would go on arriving in this Patient's record, and
 * the images that it has would slip from under its Consents, or take another person's name.
 */
export async function guardIdentity(
  session: Work,
  before: Resource | undefined,
  next: Resource | null,
) {
  if (before?.resourceType !== 'Patient') return;
  const id = String(before.id);
  if (!next) {
    // Under a derived id, the archive goes on finding the Consents of a deleted Patient.
    if (originOf(session, before) || !(await has(session, id, 'images'))) return;
    throw refusal(409, 'conflict', 'This Patient has images: merge it with ADT^A40, or keep it');
  }
  if (
    replacesPerson([demographicsOf(before)], demographicsOf(next)) &&
    (await has(session, id, 'exams'))
  ) {
    const message =
      'and birthDate would make this Patient, who has orders, images or reports, another person: ' +
      'create another Patient, or, if it is the same person, change one at a time';
    throw refusal(422, 'business-rule', message, 'Patient.name');
  }
  if (sameIdentity(await identityOf(session, before), await identityOf(session, next))) return;
  const replacesOrigin = originOf(session, before) && listedIds(session, next).length > 0;
  if (!replacesOrigin && !(await has(session, id, 'images'))) return;
  const message =
    'must keep the identifier by which HL7 and DICOM know this patient; ' +
    'change that one with ADT^A47, or create another Patient';
  throw refusal(422, 'business-rule', message, 'Patient.identifier');
}

/**
 * For a Patient under an id of the client's choice, makes the id that its identity derives an
 * alias, so that its messages and images find it. Says whether that has changed anything.
 */
export async function linkIdentity(session: Work, id: string, identity: Identifier | undefined) {
  const { transaction } = session;
  const derived = identity ? patientResourceId(identity) : id;
  const unlinked = await dropLink(transaction, id, derived);
  const isRetired = async () => Boolean(await aliasOf(transaction, id));
  if (derived === id || (await isTaken(session, derived, false)) || (await isRetired())) {
    return unlinked;
  }
  await saveLink(transaction, derived, id);
  return true;
}
