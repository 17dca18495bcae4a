import { isIP } from 'node:net';
import { z } from 'zod';
import type { ServiceName } from './services.ts';

export const API_VERSION = 'gantry.health/v1alpha1';

export const objectName = z
  .string()
  .max(253)
  .regex(/^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$/, 'must be lower-case letters, digits, "-" and "."');

/** PS3.5 6.2: printable ASCII without backslash; spaces at the ends do not count. */
export const aeTitle = z
  .string()
  .max(16, 'an AE title has at most 16 characters')
  .regex(
    /^[!-[\]-~]([ -[\]-~]*[!-[\]-~])?$/,
    'an AE title is printable ASCII, with no backslash and no space at either end',
  );

export const uid = z
  .string()
  .max(64)
  .regex(/^[0-9]+(\.[0-9]+)+$/, 'must be a UID: numbers joined by dots');

export const port = z.int().min(1).max(65535);

export const networkAddress = z.strictObject({
  host: z.string().min(1).max(253).describe('Host name or IP address.'),
  port: port.describe('TCP port.'),
});

export const addressRange = z
  .string()
  .max(49)
  .regex(/^[0-9a-fA-F.:]+(\/[0-9]{1,3})?$/, { abort: true, error: 'must be an IP address or CIDR' })
  .refine((range) => {
    const [address = '', bits = '0'] = range.split('/');
    const family = isIP(address);
    return family !== 0 && Number(bits) <= (family === 4 ? 32 : 128);
  }, 'must be an IP address or a CIDR range');

export const httpUrl = z
  .string()
  .max(2048)
  .regex(/^https?:\/\/[^\s/]+(\/\S*)?$/, 'must be an http:// or https:// URL');

export const poolName = z
  .string()
  .max(20)
  .regex(/^[a-z0-9]([-a-z0-9]*[a-z0-9])?$/, 'must be lower-case letters, digits and "-"');

/** Labels or annotations. */
export const stringMap = z.record(z.string(), z.string().max(4096)).default({});

export const tlsRequirement = z.enum(['Optional', 'Required', 'Mutual']);

export const secretReaders = z.registry<{ services: readonly ServiceName[] }>();

/** The name of a Secret. The operator mounts it in these services and in no other. */
export function secretName(services: readonly ServiceName[], description: string) {
  return objectName.describe(description).register(secretReaders, { services });
}

export const metadata = z.looseObject({ name: objectName, namespace: objectName.optional() });

export const modalityList = z.array(z.string().min(1).max(16)).max(64).default([]);

export function namedList<Item extends z.ZodType<{ name: string }>>(item: Item, what: string) {
  return z
    .array(item)
    .max(64)
    .refine(
      (items) => new Set(items.map(({ name }) => name)).size === items.length,
      `each ${what} needs a name of its own`,
    )
    .default([]);
}
