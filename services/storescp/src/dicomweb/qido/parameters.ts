// PS3.18 8.3.4: the query parameters of a search, as the keys of a C-FIND identifier.
import {
  DataSet,
  isPrivate,
  keywordOf,
  parseTag,
  tagToHex,
  type Vr,
  vrInfo,
  vrOf,
} from '@gantry/dicom';
import { parseCondition, parseQuery, QueryError, type QueryKey } from '@gantry/dicom/matching';
import { HttpError } from '@gantry/runtime';
import { canMatch } from '../../index/query/conditions.ts';
import type { Level } from '../../index/query/levels.ts';

export interface SearchParameters {
  keys: QueryKey[];
  /** Further attributes to return. */
  included: number[];
  includesAll: boolean;
  limit?: number;
  offset: number;
  /** The names of keys that are not matched on at this level. */
  ignored: string[];
  /** Parameters that are neither options of a search nor attributes. PS3.18 8.3 has them ignored. */
  unknown: string[];
}

const OPTIONS = [
  'limit',
  'offset',
  'includefield',
  'fuzzymatching',
  'accept',
  'charset',
  'emptyvaluematching',
  'multiplevaluematching',
];
const MAX_PATH_LENGTH = 8;

function pathOf(name: string): number[] {
  const steps = name.split('.');
  const path = steps.flatMap((step) => parseTag(step.trim()) ?? []);
  const leadsThroughSequences = path.slice(0, -1).every((tag) => vrOf(tag) === 'SQ');
  if (path.length === steps.length && leadsThroughSequences && path.length <= MAX_PATH_LENGTH)
    return path;
  throw new HttpError(400, `"${name}" is no DICOM keyword, tag or path through sequences`);
}

function count(parameters: URLSearchParams, name: string): number | undefined {
  const text = parameters.get(name);
  if (text === null) return undefined;
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new HttpError(400, `${name} must be a whole number from 0 to 999999999`);
}

/** UIDs and codes hold no comma, so there it separates the members of a list, as a backslash does. */
function addKey(identifier: DataSet, [tag = 0, ...rest]: number[], text: string): void {
  if (rest.length > 0) {
    const item = identifier.item(tag) ?? new DataSet();
    addKey(item, rest, text);
    identifier.set(tag, [item]);
    return;
  }
  const vr = vrOf(tag);
  const values = text.split(vr === 'UI' || vr === 'CS' ? /[,\\]/ : '\\');
  // The key travels as Unicode text, and is judged by the dictionary's VR.
  const carrier: Vr = vrInfo[vr].singleValued ? 'UT' : 'UC';
  identifier.set(tag, [...identifier.strings(tag), ...values], carrier);
}

/** Each word of the name must begin some word of the stored one, in any order. */
function fuzzy(key: QueryKey, identifier: DataSet): QueryKey[] {
  const [name = '', ...others] = identifier.strings(key.tag);
  const words = name.split(/[\s^,=]+/).filter(Boolean);
  if (key.vr !== 'PN' || key.condition.kind === 'universal' || others.length || !words.length)
    return [key];
  return words.map((word) => {
    const patterns = ['', '*^', '* ', '*-'].map((before) => `${before}${word}*`);
    return { ...key, condition: parseCondition(key.tag, key.vr, patterns) };
  });
}

export function parseParameters(
  parameters: URLSearchParams,
  level: Level,
  timeZone: string,
): SearchParameters {
  const identifier = new DataSet();
  const unknown = new Set<string>();
  for (const [name, text] of parameters) {
    if (OPTIONS.includes(name)) continue;
    if (parseTag(name.replace(/\..*/s, '').trim()) === undefined) unknown.add(name);
    else addKey(identifier, pathOf(name), text);
  }
  const fields = parameters
    .getAll('includefield')
    .flatMap((list) => list.split(','))
    .filter(Boolean);
  const included = fields
    .filter((field) => field !== 'all')
    .flatMap((field) => pathOf(field).slice(0, 1));
  try {
    const { keys, unsupported } = parseQuery(identifier, {
      timeZone,
      combineDateAndTime: true,
      canMatch: ([tag = 0]) => canMatch(level, tag),
    });
    const isFuzzy = parameters.get('fuzzymatching') === 'true';
    return {
      keys: isFuzzy ? keys.flatMap((key) => fuzzy(key, identifier)) : keys,
      included,
      unknown: [...unknown],
      includesAll: fields.includes('all'),
      limit: count(parameters, 'limit'),
      offset: count(parameters, 'offset') ?? 0,
      ignored: unsupported.map((tag) => (!isPrivate(tag) && keywordOf(tag)) || tagToHex(tag)),
    };
  } catch (error) {
    throw error instanceof QueryError ? new HttpError(400, error.message) : error;
  }
}
