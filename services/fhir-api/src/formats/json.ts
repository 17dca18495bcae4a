/** A number whose text a double would change: in FHIR, 1.50 is not 1.5. */
export class Decimal {
  constructor(readonly text: string) {}

  toString(): string {
    return this.text;
  }
}

export type Json = null | boolean | number | string | Decimal | Json[] | JsonObject;

export interface JsonObject {
  [key: string]: Json | undefined;
}

export interface Resource extends JsonObject {
  resourceType: string;
}

export const exactNumber = (text: string) =>
  String(Number(text)) === text ? Number(text) : new Decimal(text);

export const isNumber = (value: unknown) => typeof value === 'number' || value instanceof Decimal;

export function isObject(value: Json | undefined): value is JsonObject {
  return (
    typeof value === 'object' &&
    value !== null &&
    !Array.isArray(value) &&
    !(value instanceof Decimal)
  );
}

export function isResource(value: Json | undefined): value is Resource {
  return isObject(value) && typeof value.resourceType === 'string';
}

export function listOf(value: Json | undefined): Json[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? value : [value];
}

/** Every value at a path, through arrays. */
export function valuesAt(root: Json | undefined, ...path: string[]): Json[] {
  let found = listOf(root);
  for (const key of path)
    found = found.flatMap((node) => (isObject(node) ? listOf(node[key]) : []));
  return found;
}

export const objectsAt = (root: Json | undefined, ...path: string[]) =>
  valuesAt(root, ...path).filter(isObject);

export const textsAt = (root: Json | undefined, ...path: string[]) =>
  valuesAt(root, ...path).filter((value) => typeof value === 'string');

export const textAt = (root: Json | undefined, ...path: string[]): string | undefined =>
  textsAt(root, ...path)[0];

export const numberAt = (root: Json | undefined, ...path: string[]): number | undefined =>
  valuesAt(root, ...path).find((value) => typeof value === 'number');

export function isEqual(a: Json | undefined, b: Json | undefined): boolean {
  if (a === b) return true;
  if (a instanceof Decimal && b instanceof Decimal) return a.text === b.text;
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, index) => isEqual(item, b[index]));
  }
  if (!isObject(a) || !isObject(b)) return false;
  return (
    Object.keys(a).every((key) => isEqual(a[key], b[key])) &&
    Object.keys(b).every((key) => Object.hasOwn(a, key) || b[key] === undefined)
  );
}

function pruned(value: Json | undefined): Json | undefined {
  if (value === '') return undefined;
  if (Array.isArray(value)) {
    const items = value.map(pruned).filter((item) => item !== undefined);
    return items.length > 0 ? items : undefined;
  }
  if (!isObject(value)) return value;
  const entries = Object.entries(value)
    .map(([key, child]) => [key, pruned(child)] as const)
    .filter(([, child]) => child !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Drops the empty strings, arrays and objects that FHIR forbids. */
export function withoutEmpty(resource: Resource): Resource {
  const result = pruned(resource);
  return isResource(result) ? result : resource;
}

export const nonEmpty = <Item>(items: Item[]) => (items.length > 0 ? items : undefined);
