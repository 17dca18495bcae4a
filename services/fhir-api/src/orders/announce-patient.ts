// A Patient that a client writes goes to the worklist and the archive, as one from HL7 does.
import { patientResourceId, sql } from '@gantry/runtime';
import type { Resource } from '../formats/json.ts';
import type { WritingSession } from '../rest/session.ts';
import { survivorOf } from '../store/aliases.ts';
import { identityOf } from './patient-identity.ts';
import { demographicsOf } from './scheduled-step.ts';

/** Keeps these events' versions below those of the HL7 feed, which start at 1. */
const BELOW_THE_FEED = -(2 ** 52);

/** The Patient resource that messages and images with this one's identity go to. */
export function holderOf(session: WritingSession, patient: Resource): Promise<string> {
  return survivorOf(session.transaction, patientResourceId(identityOf(session, patient)));
}

/** `resourceId` is empty when the resource has given the identity up. */
export async function announcePatient(
  session: WritingSession,
  patient: Resource,
  resourceId: string,
): Promise<void> {
  const { transaction } = session;
  const identity = identityOf(session, patient);
  const [next] = await transaction.query<{ version: number }>(sql`
    SELECT nextval('event_versions') AS version`);
  transaction.publish('PatientChanged', patientResourceId(identity), {
    version: BELOW_THE_FEED + (next?.version ?? 0),
    patient: { identity, ...demographicsOf(patient) },
    aliases: [],
    attributes: [],
    resourceId,
  });
}
