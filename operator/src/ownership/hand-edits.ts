import { FIELD_MANAGER } from '../kubernetes/client.ts';
import type { KubeObject } from '../kubernetes/objects.ts';

/** Not `kubectl rollout restart` or `kubectl scale`, and no controller or webhook. */
const BY_HAND = /^kubectl-(edit|patch|set|replace|client-side-apply)$/;

type ManagedFields = KubeObject['metadata']['managedFields'];

function union(a: unknown, b: unknown): Record<string, unknown> {
  const result: Record<string, unknown> = { ...Object(a) };
  for (const [key, fields] of Object.entries(Object(b))) result[key] = union(result[key], fields);
  return result;
}

/**
 * Server-side apply keeps what others add, so an edited port would end up beside the right one,
 * and an added variable would stay for ever. These are the object's managed fields with such edits
 * made the operator's own, so that its next apply removes them; undefined when there are none.
 */
export function withHandEditsAdopted({ metadata }: KubeObject): ManagedFields | undefined {
  let adopted: Record<string, unknown> | undefined;
  const entries = metadata.managedFields.map((entry) => {
    const { 'f:spec': spec, ...rest } = entry.fieldsV1;
    if (!spec || entry.subresource || !BY_HAND.test(entry.manager)) return entry;
    adopted = union(adopted, { 'f:spec': spec });
    return { ...entry, fieldsV1: rest };
  });
  if (!adopted || !entries.some(({ manager }) => manager === FIELD_MANAGER)) return undefined;
  return entries.map((entry) =>
    entry.manager === FIELD_MANAGER
      ? { ...entry, fieldsV1: union(entry.fieldsV1, adopted) }
      : entry,
  );
}
