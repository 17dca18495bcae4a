// The (issuer, ID) by which HL7 and DICOM know a Patient that a client wrote.
import type { PatientIdentity } from '@gantry/proto';
import { patientResourceId, resourceId, sql } from '@gantry/runtime';
import { type JsonObject, objectsAt, type Resource, textAt, textsAt } from '../formats/json.ts';
import { COMPARTMENT } from '../index/rows.ts';
import { refusal } from '../outcome.ts';
import type { Session, WritingSession } from '../rest/session.ts';
import { aliasOf, dropLinks, saveAlias } from '../store/aliases.ts';

/** Patient ID and Issuer of Patient ID are LO values. */
const fitsDicom = (text: string) => text.length <= 64 && !/[\\\p{Cc}]/u.test(text);

const siteIssuer = ({ context }: Session) => context.site.current.spec.issuerOfPatientId;

function issuerOf(identifier: JsonObject, defaultIssuer: string): string {
  const system = textAt(identifier, 'system');
  const [, own] = /^urn:gantry:issuer:(.+)$/.exec(system ?? '') ?? [];
  const named = own ? new URLSearchParams(`=${own}`).get('') : system?.replace(/^urn:oid:/, '');
  const issuer = textAt(identifier, 'assigner', 'display') ?? named ?? defaultIssuer;
  return fitsDicom(issuer) ? issuer : resourceId('Issuer', issuer);
}

/** Medical record numbers first. */
function identitiesOf(patient: Resource, defaultIssuer: string): PatientIdentity[] {
  const rank = (one: JsonObject) => (textsAt(one, 'type', 'coding', 'code').includes('MR') ? 0 : 1);
  return objectsAt(patient, 'identifier')
    .filter(({ use }) => use !== 'old')
    .sort((a, b) => rank(a) - rank(b))
    .map((one) => ({
      issuer: issuerOf(one, defaultIssuer),
      id: textAt(one, 'value')?.trim() ?? '',
    }))
    .filter(({ id }) => id && fitsDicom(id));
}

/** The identity that the Patient's own id derives from, if it does. */
function originOf(patient: Resource, defaultIssuer: string): PatientIdentity | undefined {
  return identitiesOf(patient, defaultIssuer)
    .flatMap(({ issuer, id }) => [issuer, defaultIssuer, ''].map((one) => ({ issuer: one, id })))
    .find((identity) => patientResourceId(identity) === patient.id);
}

/** Not the site's issuer, or Patient/123 would be taken for the patient whose number is 123. */
const RESOURCE_ID_ISSUER = 'GANTRY-FHIR';

/** A Patient without an identifier goes by its resource id. */
export function identityOf(session: Session, patient: Resource): PatientIdentity {
  const issuer = siteIssuer(session);
  const fallback = { issuer: RESOURCE_ID_ISSUER, id: String(patient.id) };
  return originOf(patient, issuer) ?? identitiesOf(patient, issuer)[0] ?? fallback;
}

async function isTaken({ transaction }: WritingSession, id: string, evenDeleted: boolean) {
  await transaction.lock(`patient ${id}`);
  const [patient] = await transaction.query(sql`
    SELECT FROM resources
    WHERE type = 'Patient' AND id = ${id} AND (content IS NOT NULL OR ${evenDeleted})`);
  return Boolean(patient ?? (await aliasOf(transaction, id)));
}

export async function unusedDerivedId(session: WritingSession, patient: Resource) {
  const [identity] = identitiesOf(patient, siteIssuer(session));
  const id = identity && patientResourceId(identity);
  return id && !(await isTaken(session, id, true)) ? id : undefined;
}

async function hasImages({ transaction }: WritingSession, id: string): Promise<boolean> {
  const studies = await transaction.query(sql`
    SELECT FROM search_values v JOIN resources r ON r.key = v.resource_key
    WHERE v.parameter = ${COMPARTMENT} AND v.value = ${id}
      AND r.type = 'ImagingStudy' AND r.sources -> 'study' IS NOT NULL
    LIMIT 1`);
  return studies.length > 0;
}

/**
 * Messages and images under the old identity would go on arriving in this Patient's record, and
 * the images that it has would slip from under its Consents.
 */
export async function guardIdentity(
  session: WritingSession,
  before: Resource | undefined,
  next: Resource | null,
) {
  const issuer = siteIssuer(session);
  if (before?.resourceType !== 'Patient') return;
  if (!next) {
    // Under a derived id, the archive goes on finding the Consents of a deleted Patient.
    if (originOf(before, issuer) || !(await hasImages(session, String(before.id)))) return;
    throw refusal(409, 'conflict', 'This Patient has images: merge it with ADT^A40, or keep it');
  }
  const [old, wanted] = [identityOf(session, before), identityOf(session, next)];
  if (old.id === wanted.id && old.issuer === wanted.issuer) return;
  const replacesOrigin = originOf(before, issuer) && identitiesOf(next, issuer).length > 0;
  if (!replacesOrigin && !(await hasImages(session, String(before.id)))) return;
  const message =
    'must keep the identifier by which HL7 and DICOM know this patient; ' +
    'change that one with ADT^A47, or create another Patient';
  throw refusal(422, 'business-rule', message, 'Patient.identifier');
}

/**
 * For a Patient under an id of the client's choice, makes the id that its identity derives an
 * alias, so that its messages and images find it. Says whether that has changed anything.
 */
export async function linkIdentity(session: WritingSession, id: string, patient?: Resource) {
  const { transaction } = session;
  const derived = patient ? patientResourceId(identityOf(session, patient)) : id;
  const unlinked = await dropLinks(transaction, id, derived);
  const isRetired = async () => Boolean(await aliasOf(transaction, id));
  if (derived === id || (await isTaken(session, derived, false)) || (await isRetired())) {
    return unlinked;
  }
  await saveAlias(transaction, derived, { patientId: id, merged: false });
  return true;
}
