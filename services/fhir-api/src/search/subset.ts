import { findStructure, type Structure, structureOf } from '../definitions/structures.ts';
import { isObject, type Json, type JsonObject, listOf, type Resource } from '../formats/json.ts';
import { refusal } from '../formats/outcome.ts';
import { listIn } from './syntax.ts';

const SUBSETTED = {
  system: 'http://terminology.hl7.org/CodeSystem/v3-ObservationValue',
  code: 'SUBSETTED',
};

type Keep = (element: Structure['elements'][number]) => boolean;

function pick(object: JsonObject, structure: Structure, keep: Keep, deep: boolean): JsonObject {
  const members = Object.entries(object).flatMap(([key, value]) => {
    const property = structure.properties.get(key.replace(/^_/, ''));
    if (!property || value === undefined) return [];
    if (!property.element.required && !keep(property.element)) return [];
    const inner = deep && property.type.includes('.') && findStructure(property.type);
    if (!inner) return [[key, value] as const];
    const items = listOf(value)
      .map((item): Json => (isObject(item) ? pick(item, inner, keep, deep) : item))
      .filter((item) => Object.keys(item ?? {}).length > 0);
    return items.length > 0 ? [[key, Array.isArray(value) ? items : items[0]] as const] : [];
  });
  return Object.fromEntries(members);
}

function subset(resource: Resource, keep: Keep, deep = false): Resource {
  const { resourceType, id } = resource;
  const meta = isObject(resource.meta) ? resource.meta : {};
  return {
    resourceType,
    id,
    ...pick(resource, structureOf(resourceType), keep, deep),
    meta: { ...meta, tag: [...listOf(meta.tag), SUBSETTED] },
  };
}

/** What `_summary` and `_elements` leave of a resource. Required elements always stay. */
export function subsetter(query: URLSearchParams): (resource: Resource) => Resource {
  const summary = query.get('_summary') || 'false';
  if (summary === 'true') return (one) => subset(one, (element) => element.summary === true, true);
  if (summary === 'text') return (one) => subset(one, ({ name }) => name === 'text');
  if (summary === 'data') return (one) => subset(one, ({ name }) => name !== 'text');
  if (summary !== 'false' && summary !== 'count') {
    throw refusal(400, 'invalid', '_summary must be true, text, data, count or false');
  }
  const names = listIn(query, '_elements');
  if (names.length === 0) return (one) => one;
  return (one) =>
    subset(
      one,
      ({ name }) => names.includes(name) || names.includes(`${one.resourceType}.${name}`),
    );
}

/** A subset must not be written back: it would erase what it leaves out. */
export const isSubset = (resource: Resource) =>
  isObject(resource.meta) &&
  listOf(resource.meta.tag).some((tag) => isObject(tag) && tag.code === SUBSETTED.code);
