// The (issuer, ID) by which HL7 and DICOM know a Patient that a client wrote.
import type { PatientIdentity } from '@gantry/proto';
import { patientResourceId, resourceId, sql } from '@gantry/runtime';
import { type JsonObject, objectsAt, type Resource, textAt, textsAt } from '../formats/json.ts';
import { refusal } from '../outcome.ts';
import type { Session, WritingSession } from '../rest/session.ts';
import { aliasOf, saveAlias } from '../store/aliases.ts';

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

/** A Patient without an identifier goes by its resource id. */
export function identityOf(session: Session, patient: Resource): PatientIdentity {
  const issuer = siteIssuer(session);
  const fallback = { issuer, id: String(patient.id) };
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

/** Messages and images under the old identity would go on arriving in this Patient's record. */
export function guardIdentity(
  session: Session,
  before: Resource | undefined,
  next: Resource | null,
) {
  const issuer = siteIssuer(session);
  if (next?.resourceType !== 'Patient' || !before || !originOf(before, issuer)) return;
  if (originOf(next, issuer) || identitiesOf(next, issuer).length === 0) return;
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
  const outdated = await transaction.query(sql`
    DELETE FROM patient_aliases WHERE patient_id = ${id} AND NOT merged AND alias <> ${derived}
    RETURNING 1`);
  const isRetired = async () => Boolean(await aliasOf(transaction, id));
  if (derived === id || (await isTaken(session, derived, false)) || (await isRetired())) {
    return outdated.length > 0;
  }
  await saveAlias(transaction, derived, { patientId: id, merged: false });
  return true;
}
