import { isDeepStrictEqual } from 'node:util';
import type { Structural } from './structural.ts';

/** The shortest value that means the same: every field that holds its default is left out. */
export function withoutDefaults(schema: Structural, value: unknown): unknown {
  const { items, properties } = schema;
  if (items && Array.isArray(value)) return value.map((item) => withoutDefaults(items, item));
  if (!properties || typeof value !== 'object' || value === null) return value;
  const fields = Object.entries(value).flatMap(([key, full]) => {
    const field = properties[key] ?? {};
    const short = withoutDefaults(field, full);
    const isDefault = [full, short].some((form) => isDeepStrictEqual(form, field.default));
    return isDefault ? [] : [[key, short]];
  });
  return Object.fromEntries(fields);
}
