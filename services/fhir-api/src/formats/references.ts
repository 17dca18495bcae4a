import { isObject, isResource, type Json, type Resource, textAt } from './json.ts';

export interface Address {
  type: string;
  id: string;
}

export const isId = (text: string) => /^[A-Za-z0-9.-]{1,64}$/.test(text);

const relative = /^([A-Z][A-Za-z]+)\/([A-Za-z0-9.-]{1,64})(?:\/_history\/[A-Za-z0-9.-]+)?$/;

/** The target of a reference to this server: `Type/id`, with or without a version. */
export function parseReference(reference: string | undefined): Address | undefined {
  const [, type, id] = relative.exec(reference ?? '') ?? [];
  return type && id ? { type, id } : undefined;
}

/** The id in the Reference at a path, if it names the given type. */
export function referencedId(root: Json | undefined, type: string, ...path: string[]) {
  const target = parseReference(textAt(root, ...path, 'reference'));
  return target?.type === type ? target.id : undefined;
}

export const referenceTo = (type: string, id: string | undefined) =>
  id ? { reference: `${type}/${id}` } : undefined;

/** A copy with every string passed through `replace`, which also learns its JSON name. */
export function mapTexts(resource: Resource, replace: (text: string, key: string) => string) {
  const map = (value: Json, key: string): Json => {
    if (typeof value === 'string') return replace(value, key);
    if (Array.isArray(value)) return value.map((item) => map(item, key));
    if (!isObject(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([name, child]) => [name, child && map(child, name)]),
    );
  };
  const mapped = map(resource, '');
  return isResource(mapped) ? mapped : resource;
}

export const mapReferences = (resource: Resource, replace: (reference: string) => string) =>
  mapTexts(resource, (text, key) => (key === 'reference' ? replace(text) : text));
