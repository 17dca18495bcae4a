import { type Interaction, sql } from '@gantry/runtime';
import { isConfined, outOfReach, reach, requireGrant } from '../access/reach.ts';
import { refusal } from '../formats/outcome.ts';
import { subsetter } from '../search/subset.ts';
import { type Answer, type Call, disclose, noteAccess, type Session } from '../session/session.ts';
import { addressOf, type Stored, storedColumns, versionColumns } from '../store/stored.ts';

/** The current version, deleted or not. Throws if there is one that the token may not reach. */
export async function findCurrent(
  session: Session,
  type: string,
  id: string,
  interaction: Interaction,
): Promise<Stored | undefined> {
  requireGrant(session.access, type, interaction);
  const [row] = await session.database.query<Stored & { reached: boolean }>(sql`
    SELECT ${storedColumns}, ${reach(session.access, type, interaction)} AS reached
    FROM resources r WHERE r.type = ${type} AND r.id = ${id} AND r.version > 0`);
  if (!row || row.reached) return row;
  noteAccess(session, row);
  throw outOfReach(session.access, type, interaction);
}

/** To a patient's token, what does not exist looks like what is someone else's. */
export function absent(session: Session, type: string, id: string, interaction: Interaction) {
  const { patientId } = requireGrant(session.access, type, interaction);
  const isOwn = type === 'Patient' && id === patientId;
  if (patientId && isConfined(type, interaction) && !isOwn) {
    return outOfReach(session.access, type, interaction);
  }
  return refusal(404, 'not-found', `There is no ${type}/${id}`);
}

export const gone = (stored: Stored) => refusal(410, 'deleted', `${addressOf(stored)} was deleted`);

export async function requireCurrent(
  session: Session,
  type: string,
  id: string,
  interaction: Interaction,
): Promise<Stored> {
  const stored = await findCurrent(session, type, id, interaction);
  if (!stored) throw absent(session, type, id, interaction);
  if (stored.content === null) throw gone(stored);
  return stored;
}

/** Whether a list of ETags, weak or strong, names a version. */
export const namesVersion = (header: string, { version }: Stored) =>
  header
    .split(',')
    .map((tag) => tag.trim().replace(/^W\//, '').replaceAll('"', ''))
    .some((tag) => tag === '*' || tag === String(version));

function isUnchanged({ ifNoneMatch, ifModifiedSince }: Call, stored: Stored): boolean {
  if (ifNoneMatch) return namesVersion(ifNoneMatch, stored);
  const second = Math.floor(stored.updatedAt.getTime() / 1000) * 1000;
  return second <= Date.parse(ifModifiedSince ?? '');
}

function present(session: Session, call: Call, stored: Stored): Answer {
  const subset = subsetter(call.query);
  const resource = disclose(session, stored);
  if (!resource) throw gone(stored);
  if (isUnchanged(call, stored)) return { status: 304, stored };
  return { status: 200, stored, resource: subset(resource) };
}

export async function read(session: Session, call: Call): Promise<Answer> {
  return present(session, call, await requireCurrent(session, call.type, call.id, 'r'));
}

export async function readVersion(session: Session, call: Call): Promise<Answer> {
  const { type, id, version } = call;
  const current = await findCurrent(session, type, id, 'r');
  if (!current) throw absent(session, type, id, 'r');
  const [row] = await session.database.query<Stored & { reached: boolean }>(sql`
    SELECT ${versionColumns}, ${reach(session.access, type, 'r', sql`h.patient_ids`)} AS reached
    FROM versions h JOIN resources r USING (key)
    WHERE h.key = ${current.key} AND h.version = ${/^\d{1,9}$/.test(version) ? version : 0}`);
  if (!row) throw refusal(404, 'not-found', `${type}/${id} has no version ${version}`);
  // The resource may have been filed under another patient then.
  if (!row.reached) throw outOfReach(session.access, type, 'r');
  return present(session, call, row);
}
