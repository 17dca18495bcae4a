import { requireGrant } from '../access/reach.ts';
import { refusal } from '../formats/outcome.ts';
import { matching } from '../search/criteria.ts';
import { byKey, fetchPage } from '../search/paging.ts';
import { parseCriteria } from '../search/query.ts';
import type { Call, WritingSession } from '../session/session.ts';
import { etagOf, type Stored } from '../store/stored.ts';
import { namesVersion } from './read.ts';

/** The one resource that a conditional interaction means, if there is any. */
export async function findMatch(
  session: WritingSession,
  type: string,
  query: URLSearchParams,
): Promise<Stored | undefined> {
  requireGrant(session.access, type, 's');
  const criteria = parseCriteria(session, type, query);
  if (criteria.length === 0) {
    throw refusal(400, 'invalid', `Name the ${type} by its id, or by search parameters`);
  }
  // Otherwise two requests could both find nothing, and both create.
  await session.transaction.lock(`conditional ${type}`);
  const where = matching(session.access, type, criteria);
  const { rows, next } = await fetchPage(session.database, { where, keys: [byKey], size: 1 });
  if (next) throw refusal(412, 'multiple-matches', `More than one ${type} meets the condition`);
  return rows[0];
}

/** `If-None-Exist` is a query, which some clients give with its type or its whole URL. */
export const existenceQuery = (header: string) =>
  new URLSearchParams(header.replace(/^[^=]*\?/, ''));

export function checkPreconditions({ ifMatch, ifNoneMatch }: Call, stored: Stored | undefined) {
  const live = stored?.content ? stored : undefined;
  if (ifMatch && !(live && namesVersion(ifMatch, live))) {
    const present = live ? `the current version is ${etagOf(live)}` : 'there is no such resource';
    throw refusal(409, 'conflict', `If-Match is ${ifMatch}, but ${present}`);
  }
  if (ifNoneMatch && live && namesVersion(ifNoneMatch, live)) {
    throw refusal(412, 'duplicate', `If-None-Match names the current version, ${etagOf(live)}`);
  }
}
