// The search parameters of AuditEvent that the audit service can answer from its indexes.
import type { SearchAuditEventsRequest } from '@gantry/proto';
import { auditKinds } from '@gantry/runtime';
import { unsupported } from '../search/criteria.ts';
import { selectingParameters, unknownParameter } from '../search/query.ts';
import { splitEscaped, unescaped } from '../search/syntax.ts';
import { parseTimeValue } from '../search/value-conditions.ts';
import { outcomeCodes } from './resource.ts';

type ListField = {
  [Key in keyof SearchAuditEventsRequest]-?: SearchAuditEventsRequest[Key] extends string[]
    ? Key
    : never;
}[keyof SearchAuditEventsRequest];

const codeOf = (token: string) => unescaped(splitEscaped(token, '|').at(-1) ?? '');
const kindsIn = (token: string) =>
  Object.entries(auditKinds)
    .filter(([kind, { code }]) => codeOf(token) === code || codeOf(token) === kind)
    .map(([kind]) => kind);

const lists: Record<string, [field: ListField, values: (text: string) => string[]] | undefined> = {
  _id: ['ids', (id) => [id]],
  patient: ['patientIds', (reference) => [reference.replace(/^(.*\/)?Patient\//, '')]],
  code: ['kinds', kindsIn],
  category: ['kinds', kindsIn],
  action: ['actions', (token) => [codeOf(token)]],
  outcome: [
    'outcomes',
    (token) => Object.keys(outcomeCodes).filter((name) => outcomeCodes[name] === codeOf(token)),
  ],
  agent: ['agentNames', (name) => [unescaped(name)]],
  'agent:identifier': ['agentNames', (token) => [codeOf(token)]],
  entity: ['entityIds', (reference) => [unescaped(reference)]],
  'entity:identifier': ['entityIds', (token) => [codeOf(token).replace(/^urn:oid:/, '')]],
  trace: ['traceIds', (token) => [codeOf(token)]],
};

export const auditParameters = [
  ...new Set(Object.keys(lists).map((name) => name.replace(/:.*/, ''))),
  'date',
  '_lastUpdated',
];

export const emptyAuditQuery = (): SearchAuditEventsRequest => ({
  ids: [],
  patientIds: [],
  kinds: [],
  actions: [],
  outcomes: [],
  agentNames: [],
  entityIds: [],
  traceIds: [],
  from: undefined,
  until: undefined,
  pageSize: 0,
  pageToken: '',
  oldestFirst: false,
  countTotal: false,
});

function bound(request: SearchAuditEventsRequest, name: string, text: string, timeZone: string) {
  const { prefix, range } = parseTimeValue(text, { name, timeZone, base: '' });
  if (prefix === 'ne' || prefix === 'ap') throw unsupported(`${name} does not take ${prefix} here`);
  const { low, high } = range;
  const from = { eq: low, ge: low, gt: high, sa: high, le: null, lt: null, eb: null }[prefix];
  const until = { eq: high, le: high, lt: low, eb: low, ge: null, gt: null, sa: null }[prefix];
  if (from !== null) request.from = new Date(Math.max(from, request.from?.getTime() ?? from));
  if (until !== null) request.until = new Date(Math.min(until, request.until?.getTime() ?? until));
}

/** Undefined when the parameters contradict one another, so that nothing can match. */
export function auditQueryOf(query: URLSearchParams, timeZone: string) {
  const request = emptyAuditQuery();
  let possible = true;
  for (const [name, text] of selectingParameters(query)) {
    if (name === 'date' || name === '_lastUpdated') {
      bound(request, name, text, timeZone);
      continue;
    }
    const list = Object.hasOwn(lists, name) ? lists[name] : undefined;
    if (!list) throw unknownParameter('AuditEvent', name);
    const [field, valuesOf] = list;
    const values = splitEscaped(text.replaceAll('\0', '\uFFFD'), ',').flatMap(valuesOf);
    const earlier = request[field];
    request[field] = earlier.length > 0 ? earlier.filter((one) => values.includes(one)) : values;
    possible &&= request[field].length > 0;
  }
  return possible ? request : undefined;
}
