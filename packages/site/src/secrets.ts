import { z } from 'zod';
import { secretReaders } from './fields.ts';
import { type HospitalSiteSpec, hospitalSiteSpec } from './hospital-site/schema.ts';
import type { ServiceName } from './services.ts';

export interface SecretReference {
  name: string;
  /** The field that names it, such as `spec.tls.secretName`. */
  path: string;
  services: readonly ServiceName[];
}

/** Every Secret that a site names, found through the fields made with `secretName`. */
export function secretReferences(spec: HospitalSiteSpec): SecretReference[] {
  return collect(hospitalSiteSpec, spec, 'spec');
}

function collect(schema: z.core.$ZodType, value: unknown, path: string): SecretReference[] {
  if (value === undefined) return [];
  const readers = secretReaders.get(schema);
  if (readers) return [{ name: String(value), path, services: readers.services }];
  if (
    schema instanceof z.ZodOptional ||
    schema instanceof z.ZodDefault ||
    schema instanceof z.ZodPrefault
  ) {
    return collect(schema.unwrap(), value, path);
  }
  if (schema instanceof z.ZodArray && Array.isArray(value)) {
    return value.flatMap((item, index) => collect(schema.element, item, `${path}[${index}]`));
  }
  if (!(schema instanceof z.ZodObject)) return [];
  const fields: Record<string, unknown> = Object(value);
  return Object.entries(schema.shape).flatMap(([key, field]) =>
    collect(field, fields[key], `${path}.${key}`),
  );
}
