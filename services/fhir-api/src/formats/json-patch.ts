// RFC 6902, on values that keep their decimals.

import { isEqual, isObject, type Json, type JsonObject } from './json.ts';
import { writeJson } from './json-text.ts';
import { refusal } from './outcome.ts';

const MAX_OPERATIONS = 1000;
// Each `copy` can double the document.
const MAX_COPIED_CHARACTERS = 1_000_000;

const malformed = (message: string) => refusal(400, 'structure', `JSON Patch: ${message}`);
const missing = (pointer: string) =>
  refusal(422, 'processing', `JSON Patch: the resource has nothing at ${pointer}`);

function pointerIn(operation: JsonObject, member: string): string {
  const pointer = operation[member];
  if (typeof pointer === 'string' && /^(\/|$)/.test(pointer)) return pointer;
  throw malformed(`"${member}" must be a JSON Pointer, such as /name/0/family`);
}

const keysOf = (pointer: string) =>
  pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));

const indexOf = (key: string) => (/^(0|[1-9]\d*)$/.test(key) ? Number(key) : Number.NaN);

function childOf(node: Json | undefined, key: string): Json | undefined {
  if (Array.isArray(node)) return node[indexOf(key)];
  return isObject(node) && Object.hasOwn(node, key) ? node[key] : undefined;
}

function read(document: Json, pointer: string): Json {
  const value = keysOf(pointer).reduce<Json | undefined>(childOf, document);
  if (value === undefined) throw missing(pointer);
  return value;
}

/** A copy of the document with a value added, replaced, or (when there is none) removed. */
function edit(document: Json, pointer: string, mode: 'add' | 'replace', value?: Json): Json {
  const descend = (node: Json, [key, ...rest]: string[]): Json | undefined => {
    if (key === undefined) return value;
    const adding = mode === 'add' && rest.length === 0;
    const child = childOf(node, key);
    if (child === undefined && !adding) throw missing(pointer);
    const changed = descend(child ?? null, rest);
    if (isObject(node)) {
      const { [key]: _removed, ...others } = node;
      return changed === undefined ? others : { ...node, [key]: changed };
    }
    if (!Array.isArray(node)) throw missing(pointer);
    const index = key === '-' ? node.length : indexOf(key);
    if (!(index <= node.length)) throw missing(pointer);
    return node.toSpliced(index, adding ? 0 : 1, ...(changed === undefined ? [] : [changed]));
  };
  return descend(document, keysOf(pointer)) ?? null;
}

export function applyPatch(original: Json, patch: Json): Json {
  if (!Array.isArray(patch) || !patch.every(isObject)) {
    throw malformed('the body must be an array of operations');
  }
  if (patch.length > MAX_OPERATIONS) throw malformed(`at most ${MAX_OPERATIONS} operations`);
  let copied = 0;
  return patch.reduce((document: Json, operation) => {
    const { op, value } = operation;
    const path = pointerIn(operation, 'path');
    if (op === 'remove') return edit(document, path, 'replace');
    if (op === 'move' || op === 'copy') {
      const from = pointerIn(operation, 'from');
      const source = read(document, from);
      if (op === 'move') {
        if (path.startsWith(`${from}/`)) throw malformed(`${from} cannot move into itself`);
        return edit(edit(document, from, 'replace'), path, 'add', source);
      }
      copied += writeJson(source).length;
      if (copied > MAX_COPIED_CHARACTERS) {
        throw malformed(`at most ${MAX_COPIED_CHARACTERS} characters may be copied`);
      }
      return edit(document, path, 'add', source);
    }
    if (op !== 'add' && op !== 'replace' && op !== 'test') {
      throw malformed('"op" must be add, remove, replace, move, copy or test');
    }
    if (value === undefined) throw malformed(`"${op}" needs a value`);
    if (op !== 'test') return edit(document, path, op, value);
    if (isEqual(read(document, path), value)) return document;
    throw refusal(422, 'processing', `JSON Patch: the test of ${path} failed`);
  }, original);
}
