import { z } from 'zod';
import type { KubeObject } from '../kubernetes/objects.ts';
import { Refusal } from '../refusal.ts';

/** The API server has checked what a CRD can say; this finds the rest, such as a wrong time zone. */
export function parseSpec<Spec>(schema: z.ZodType<Spec>, object: KubeObject): Spec | Refusal {
  const result = schema.safeParse(object.spec);
  if (result.success) return result.data;
  const faults = result.error.issues.map(
    ({ path, message }) => `${z.core.toDotPath(['spec', ...path])}: ${message}`,
  );
  return new Refusal('InvalidSpec', faults.join('; '));
}
