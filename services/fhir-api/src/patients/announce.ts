// A Patient that a client writes goes to the worklist and the archive, as one from HL7 does.
import { extendHistory, type Identifier, patientResourceId } from '@gantry/identity';
import { anticipatePatientRecord, eventPatient, eventRecord, sql } from '@gantry/runtime';
import type { Resource } from '../formats/json.ts';
import type { WritingSession } from '../session/session.ts';
import { survivorOf } from '../store/aliases.ts';
import { demographicsOf } from './demographics.ts';
import { otherIdsOf } from './identity.ts';

/** Keeps these events' versions below those of the HL7 feed, which start at 1. */
const BELOW_THE_FEED = -(2 ** 52);

/** The Patient resource that messages and images with this identity go to. */
export function holderOf({ transaction }: WritingSession, identity: Identifier): Promise<string> {
  return survivorOf(transaction, patientResourceId(identity));
}

/** `resourceId` is empty when the resource has given the identity up. `before` is what it replaces. */
export async function announcePatient(
  session: WritingSession,
  identity: Identifier,
  resourceId: string,
  patient: Resource,
  before?: Resource,
): Promise<void> {
  const { transaction } = session;
  const [next] = await transaction.query<{ version: number }>(sql`
    SELECT nextval('event_versions') AS version`);
  const version = BELOW_THE_FEED + (next?.version ?? 0);
  const demographics = demographicsOf(patient);
  const history = extendHistory(before ? [demographicsOf(before)] : [], [demographics]);
  const otherIds = resourceId ? otherIdsOf(session, patient, identity) : [];
  const record = {
    identity,
    source: 'client' as const,
    version,
    otherIds,
    demographics,
    history,
    resourceId,
  };
  // A message for this patient may be next, and must not make a second Patient.
  if (resourceId && !before) await anticipatePatientRecord(transaction, record);
  transaction.publish('PatientChanged', patientResourceId(identity), {
    version,
    patient: eventPatient(identity, demographics),
    aliases: [],
    attributes: [],
    resourceId,
    records: [eventRecord(record)],
  });
}
