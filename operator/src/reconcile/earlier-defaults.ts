// The API server stores a CRD's defaults in each object, where they outlive the release that had them.
import { z } from 'zod';
import type { KubeObject } from '../kubernetes/objects.ts';

const FORMAT_1_MATCHING = 'pid,issuer?[familyname,givenname,middlename?,birthdate]';
const LAST_APPLIED = 'kubectl.kubernetes.io/last-applied-configuration';

const fields = z.record(z.string(), z.unknown()).catch({});
const valueAt = (root: unknown, path: string[]) =>
  path.reduce((outer, name) => fields.parse(outer)[name], root);

function lastApplied({ metadata }: KubeObject): unknown {
  try {
    return JSON.parse(metadata.annotations[LAST_APPLIED] ?? '{}');
  } catch {
    return undefined;
  }
}

/** Whether `storage.patients.matching` is only what format 1 filled in, and in no manifest. */
export function hasInheritedMatching(site: KubeObject): boolean {
  const patients = ['spec', 'storage', 'patients'];
  const matching = [...patients, 'matching'];
  if (valueAt(site, matching) !== FORMAT_1_MATCHING || valueAt(lastApplied(site), matching))
    return false;
  return site.metadata.managedFields.every(({ operation, fieldsV1 }) => {
    const owns = (...path: string[]) =>
      valueAt(
        fieldsV1,
        path.map((name) => `f:${name}`),
      ) !== undefined;
    // Whoever creates an object without server-side apply owns all the defaults of that time.
    const ownsItsDefaults =
      operation === 'Update' &&
      owns(...patients, 'missingId') &&
      !owns('spec', 'assigningAuthorities');
    return !owns(...matching) || ownsItsDefaults;
  });
}
