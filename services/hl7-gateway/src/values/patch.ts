import type { Field } from '@gantry/hl7';

/** What a message says of a value: a new one, null to delete it, or undefined to keep it. */
export type Said<Value> = Value | null | undefined;

export type Patch<Target> = { [Key in keyof Target]?: Said<Target[Key]> };

/** Reads a field by the rule of HL7 2.5.3: empty keeps the old value, and `""` deletes it. */
export function said<Value>(
  field: Field | undefined,
  read: (field: Field) => Said<Value>,
): Said<Value> {
  if (!field || field.isEmpty) return undefined;
  return field.isNull ? null : read(field);
}

/** One list from the repetitions of one or more fields. */
export function saidList<Value>(
  fields: readonly (Field | undefined)[],
  read: (repetition: Field) => Value | undefined,
): Said<Value[]> {
  const given = fields.flatMap((field) => (field && !field.isEmpty ? [field] : []));
  if (given.length === 0) return undefined;
  const values = given.flatMap((field) => field.repetitions()).flatMap((one) => read(one) ?? []);
  if (values.length > 0) return values;
  return given.some((field) => field.isNull) ? null : undefined;
}

export function patched<Target extends object>(
  base: Target,
  patch: NoInfer<Patch<Target>>,
): Target {
  const changes = Object.entries(patch).filter(([, value]) => value !== undefined);
  return {
    ...base,
    ...Object.fromEntries(changes.map(([key, value]) => [key, value ?? undefined])),
  };
}

/** FHIR allows no empty string, list or object. */
export function withoutBlanks(value: unknown): unknown {
  if (typeof value === 'string') return value.trim() === '' ? undefined : value;
  if (typeof value !== 'object' || value === null) return value ?? undefined;
  if (Array.isArray(value)) {
    const items = value.map(withoutBlanks).filter((item) => item !== undefined);
    return items.length > 0 ? items : undefined;
  }
  const kept: Record<string, unknown> = {};
  let blank = true;
  for (const [key, item] of Object.entries(value)) {
    const cleaned = withoutBlanks(item);
    if (cleaned === undefined) continue;
    kept[key] = cleaned;
    blank = false;
  }
  return blank ? undefined : kept;
}

/** A row of a code table. The code is the sender's, so it must not reach the prototype. */
export function lookUp<Value>(table: Readonly<Record<string, Value>>, code: string) {
  const key = code.toUpperCase();
  return Object.hasOwn(table, key) ? table[key] : undefined;
}
