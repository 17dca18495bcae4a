// The start of an export (FHIR Bulk Data Access, "Export").

import { randomUUID } from 'node:crypto';
import { activeTraceContext, sql } from '@gantry/runtime';
import { isOwned, outOfReach, requireGrant } from '../access/reach.ts';
import { parametersOf } from '../definitions/parameters.ts';
import { EXPORTS_PATH, type ExportRequest } from '../export/job.ts';
import { exported } from '../export/selection.ts';
import { objectsAt } from '../formats/json.ts';
import { information, refusal } from '../formats/outcome.ts';
import { isId, referencedId } from '../formats/references.ts';
import { unsupported } from '../search/criteria.ts';
import { listIn, timeIn } from '../search/syntax.ts';
import type { Answer, Call, Session } from '../session/session.ts';
import { JobKinds } from '../store/job-kinds.ts';
import { resourceOf } from '../store/stored.ts';
import { requireCurrent } from './read.ts';
import { typesAsked } from './search.ts';

const MAX_RUNNING_PER_SUBJECT = 10;
const KNOWN_PARAMETER = /^(patient|_(format|outputFormat|pretty|since|type|typeFilter))$/;
const NDJSON = /^(application\/(fhir[+ ])?)?ndjson$/;

const isPatientData = (type: string) => type === 'Patient' || parametersOf(type).has('patient');

/** The entry of the governance register that lets this client export the whole system. */
export function requireApproval({ access, context }: Session): string {
  const approval = context.site.current.spec.fhir.bulkExport.approvals.find(
    ({ subject, expiresAt }) =>
      subject === access.principal.subject && (!expiresAt || Date.parse(expiresAt) > Date.now()),
  );
  if (approval) return approval.reference;
  const register = 'the governance register (spec.fhir.bulkExport.approvals)';
  throw refusal(403, 'forbidden', `A system-level export needs an approval in ${register}`);
}

async function membersOf(session: Session, id: string): Promise<string[]> {
  // One member's Consent must not hide the Group: it is applied to that member's data.
  const access = { ...session.access, breaksTheGlass: true };
  const group = resourceOf(await requireCurrent({ ...session, access }, 'Group', id, 'r'));
  if (group?.membership !== 'enumerated' && !group?.member) {
    throw refusal(422, 'business-rule', 'Only a Group that lists its members can be exported');
  }
  const hasLeft = (end: unknown) => Date.parse(String(end)) < Date.now() - 86_400_000;
  return objectsAt(group, 'member')
    .filter((member) => !member.inactive && !hasLeft(objectsAt(member, 'period')[0]?.end))
    .flatMap((member) => referencedId(member, 'Patient', 'entity') ?? []);
}

async function patientsAsked(session: Session, { type, id, query }: Call) {
  const listed = listIn(query, 'patient').map((reference) => reference.replace(/.*Patient\//, ''));
  if (!listed.every(isId) || (listed[0] && !type)) {
    throw refusal(400, 'invalid', 'patient takes Patient/ID, at the patient or the group level');
  }
  let scope: string[] | undefined;
  if (type === 'Group') scope = await membersOf(session, id);
  else if (id) scope = [(await requireCurrent(session, 'Patient', id, 'r')).id];
  if (scope && listed.some((one) => !scope.includes(one))) {
    throw refusal(400, 'invalid', `patient names someone who is not in ${type}/${id}`);
  }
  return listed[0] ? listed : scope;
}

async function requestOf(session: Session, call: Call): Promise<ExportRequest> {
  const { query, type: level } = call;
  const { access, base, timeZone } = session;
  const listed = listIn(query, '_type');
  const isExportable = (type: string) => (level ? isPatientData(type) : !isOwned(type));
  const types = typesAsked(session, listed, 'r').filter(isExportable);
  const refused = listed.find((type) => !isExportable(type));
  if (refused) throw unsupported(`An export at this level cannot hold ${refused}`);
  if (types.length === 0) requireGrant(access, 'Patient', 'r');

  const patientIds = await patientsAsked(session, call);
  for (const type of types) {
    const { patientId } = requireGrant(access, type, 'r');
    const reachesOthers = !level || patientIds?.some((id) => id !== patientId);
    if (patientId && reachesOthers) throw outOfReach(access, type, 'r');
  }
  const typeFilters = query.getAll('_typeFilter').flatMap((one) => one.split(/,(?=[A-Z]\w+\?)/));
  if (typeFilters.some((filter) => !types.some((type) => filter.startsWith(`${type}?`)))) {
    throw unsupported('Each _typeFilter must be a search of an exported type: Observation?code=x');
  }
  if (typeFilters.some((filter) => /[\0\p{Cs}]/u.test(filter))) {
    throw refusal(400, 'invalid', '_typeFilter holds a character that is not text');
  }
  const request: ExportRequest = {
    url: `${base}/${call.path}${call.method === 'GET' && query.size > 0 ? `?${query}` : ''}`,
    base,
    principal: access.principal,
    breaksTheGlass: access.breaksTheGlass,
    level: level === 'Group' ? 'group' : level ? 'patient' : 'system',
    patientIds,
    types,
    typeFilters,
    since: timeIn(query, '_since', timeZone)?.from.toISOString(),
    traceparent: activeTraceContext().traceparent,
  };
  for (const type of types) exported(request, type, timeZone);
  return request;
}

export async function startExport(session: Session, call: Call): Promise<Answer> {
  const { audit, context } = session;
  audit.kind = 'export';
  if (!call.type) audit.reason = `approved: ${requireApproval(session)}`;
  const unknown = [...call.query.keys()].find((name) => !KNOWN_PARAMETER.test(name));
  if (unknown) throw unsupported(`$export has no parameter ${unknown}`);
  if (!NDJSON.test(call.query.get('_outputFormat') ?? 'ndjson')) {
    throw unsupported('_outputFormat must be application/fhir+ndjson');
  }
  const request = await requestOf(session, call);

  const id = randomUUID();
  await context.database.transaction(async (transaction) => {
    // A write that is still open carries an earlier time than now: the next `_since` must cover it.
    const [started] = await transaction.query(sql`
      INSERT INTO exports (id, request, transaction_time)
      SELECT ${id}, ${sql.json(request)}, least(${new Date()}, (
        SELECT min(xact_start) FROM pg_stat_activity
        WHERE datname = current_database() AND application_name = current_setting('application_name')
          AND backend_xid IS NOT NULL))
      WHERE ${MAX_RUNNING_PER_SUBJECT} > (
        SELECT count(*) FROM exports
        WHERE state = 'running' AND request #>> '{principal,subject}' = ${request.principal.subject})
      RETURNING 1`);
    if (!started) {
      throw refusal(
        429,
        'throttled',
        `A client may run ${MAX_RUNNING_PER_SUBJECT} exports at once`,
      );
    }
    transaction.queue({ kind: JobKinds.Export, subject: id });
  });
  for (const patientId of request.patientIds ?? []) audit.patientIds.add(patientId);
  const headers = { 'content-location': `${session.base}/${EXPORTS_PATH}/${id}` };
  return { status: 202, headers, resource: information('The export has started') };
}
