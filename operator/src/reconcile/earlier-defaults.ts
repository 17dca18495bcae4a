// The API server stores a CRD's defaults in each object, where they outlive the release that had them.
import { z } from 'zod';
import type { KubeObject } from '../kubernetes/objects.ts';

const FORMAT_1_MATCHING = 'pid,issuer?[familyname,givenname,middlename?,birthdate]';
const STORAGE = ['spec', 'storage'];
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

/** Whether a field has this value only because format 1 filled it in, and in no manifest. */
function isInherited(site: KubeObject, field: string[], value: unknown): boolean {
  if (valueAt(site, field) !== value || valueAt(lastApplied(site), field) !== undefined)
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
      owns(...STORAGE, 'patients', 'missingId') &&
      !owns('spec', 'assigningAuthorities');
    return !owns(...field) || ownsItsDefaults;
  });
}

export const hasInheritedMatching = (site: KubeObject) =>
  isInherited(site, [...STORAGE, 'patients', 'matching'], FORMAT_1_MATCHING);

export const hasInheritedPrivateRefusal = (site: KubeObject) =>
  isInherited(site, [...STORAGE, 'accept', 'private', 'enabled'], false);
