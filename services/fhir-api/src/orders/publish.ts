// An imaging ServiceRequest that a client writes goes to the worklist, as an HL7 order does.

import { sameDemographics } from '@gantry/identity';
import type { Transaction } from '@gantry/runtime';
import { eventPatient, patientResourceId, sql } from '@gantry/runtime';
import { announceConsentsOf } from '../consent/register.ts';
import { isEqual, type Resource } from '../formats/json.ts';
import { refusal } from '../formats/outcome.ts';
import { referencedId } from '../formats/references.ts';
import { COMPARTMENT } from '../index/rows.ts';
import { announcePatient, holderOf } from '../patients/announce.ts';
import { demographicsOf } from '../patients/demographics.ts';
import { identityOf, linkIdentity } from '../patients/identity.ts';
import type { Work, WritingSession } from '../session/session.ts';
import { asNamed } from '../store/filing.ts';
import type { Current, Sources } from '../store/store.ts';
import { resourceOf, type Stored, storedColumns } from '../store/stored.ts';
import { isImagingOrder } from './imaging-request.ts';
import { stepsOf } from './scheduled-step.ts';

/** The worklist follows the system that placed an order, and would not hear of this change. */
export function guardFeedOrder({ resource, sources }: Current, next: Resource | null): void {
  if (!sources.feed || !resource || !isImagingOrder(resource)) return;
  const subjectOf = (request: Resource) => referencedId(request, 'Patient', 'subject');
  if (next && next.status === resource.status && subjectOf(next) === subjectOf(resource)) return;
  const message = 'This order came by HL7: change its status or its patient where it was placed';
  throw refusal(422, 'business-rule', message);
}

/** A patient's own token may write a request or a name, but places nothing on a worklist. */
function actsForSite({ access }: WritingSession, { type, method }: Stored): boolean {
  const interaction = method === 'POST' ? 'c' : method === 'DELETE' ? 'd' : 'u';
  return !access.principal.grant(type, interaction)?.patientId;
}

export async function publishOrdersAfter(
  session: WritingSession,
  stored: Stored,
  before: Resource | undefined,
): Promise<void> {
  if (stored.type !== 'ServiceRequest' && stored.type !== 'Patient') return;
  const resource = resourceOf(stored);
  if (stored.type === 'Patient') {
    if (actsForSite(session, stored)) await followPatient(session, stored.id, before, resource);
  } else if (isImagingOrder(resource) || isImagingOrder(before)) {
    if (!actsForSite(session, stored)) {
      throw refusal(403, 'forbidden', "A patient's token cannot place or change an imaging order");
    }
    // In a transaction, the Patient may be a later entry.
    session.afterWrites.push(() => publishOrder(session, stored.id, before));
  }
}

async function followPatient(
  session: WritingSession,
  id: string,
  before: Resource | undefined,
  patient: Resource | undefined,
): Promise<void> {
  const [old, identity] = [
    before && (await identityOf(session, before)),
    patient && (await identityOf(session, patient)),
  ];
  const holds = async (one: typeof old) =>
    one !== undefined && (await holderOf(session, one)) === id;
  const held = await holds(old);
  const relinked = await linkIdentity(session, id, identity);
  const renamed =
    before && patient && !sameDemographics(demographicsOf(before), demographicsOf(patient));
  if (old && before && held && relinked && !(await holds(old)))
    await announcePatient(session, old, '', before);
  const isNews = !before || relinked || renamed || !isEqual(before.identifier, patient?.identifier);
  if (identity && patient && isNews && (await holds(identity)))
    await announcePatient(session, identity, id, patient, before);
  if (!relinked && !renamed) return;
  await announceConsentsOf(session.transaction, [id], session.timeZone);
  const requests = await session.transaction.query<Stored>(sql`
    SELECT ${storedColumns} FROM search_values v JOIN resources r ON r.key = v.resource_key
    WHERE v.parameter = ${COMPARTMENT} AND v.value = ${id} AND r.type = 'ServiceRequest'`);
  for (const stored of patient ? requests : []) {
    const request = resourceOf(stored);
    if (request?.status === 'active' && isImagingOrder(request))
      await publishOrder(session, stored.id, undefined);
  }
}

/** The row remembers the version, and when it was published, so that the same can be published again. */
async function nextVersionOf(transaction: Transaction, id: string): Promise<number> {
  const [next] = await transaction.query<{ version: number }>(sql`
    UPDATE resources SET sources = sources || jsonb_build_object(
      'published', jsonb_build_object('version', nextval('event_versions'), 'state', now()))
    WHERE type = 'ServiceRequest' AND id = ${id} RETURNING sources #> '{published,version}' AS version`);
  return next?.version ?? 0;
}

/** With a `version`, it is published as it was. */
export async function publishOrder(
  session: Work,
  id: string,
  before: Resource | undefined,
  version?: number,
) {
  const { transaction, timeZone } = session;
  const [row] = await transaction.query<{ content: string | null; sources: Sources }>(sql`
    SELECT content, sources FROM resources WHERE type = 'ServiceRequest' AND id = ${id} FOR UPDATE`);
  if (!row || row.sources.feed) return;
  const current = resourceOf(row);
  const request = isImagingOrder(current) ? current : undefined;
  const steps = request ? stepsOf(request, timeZone) : [];

  const patientId = referencedId(request ?? before, 'Patient', 'subject') ?? '';
  const patientRow = async (wanted: string) => {
    const rows = await transaction.query<{ content: string | null }>(sql`
      SELECT content FROM resources WHERE type = 'Patient' AND id = ${wanted}`);
    return rows.at(0);
  };
  const found = await patientRow(patientId);
  if (!found?.content && request?.status === 'active') {
    const message = 'must be a Patient of this server, as the order goes to the worklist';
    throw refusal(422, 'business-rule', message, 'ServiceRequest.subject');
  }
  if (!found && !before) return;
  const patient = resourceOf(found) ?? { resourceType: 'Patient', id: patientId };
  const identity = await identityOf(session, patient);
  const holder = await holderOf(session, identity);
  if (holder !== patientId && request?.status === 'active') {
    const message = `has the identifier of Patient/${holder}, where the images would be filed`;
    throw refusal(422, 'business-rule', message, 'ServiceRequest.subject');
  }
  const namedId = current && referencedId(asNamed(current, row.sources), 'Patient', 'subject');
  const named =
    namedId && namedId !== patientId ? resourceOf(await patientRow(namedId)) : undefined;
  transaction.publish('OrderChanged', patientResourceId(identity), {
    orderId: id,
    version: version ?? (await nextVersionOf(transaction, id)),
    patient: eventPatient(identity, demographicsOf(patient)),
    cameWith: named && eventPatient(await identityOf(session, named), demographicsOf(named)),
    movedFrom: undefined,
    encounterId: referencedId(request, 'Encounter', 'encounter') ?? '',
    steps,
  });
}
