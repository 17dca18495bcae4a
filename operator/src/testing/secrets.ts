import { anObject } from './objects.ts';

/** The three calls that the operator may make on Secrets, over a map. */
export function secretsInMemory(initial: Record<string, Record<string, string>> = {}) {
  const objects = new Map();
  for (const [name, values] of Object.entries(initial)) {
    const data = Object.fromEntries(Object.entries(values).map(([key, text]) => [key, btoa(text)]));
    objects.set(name, anObject(name, { data }));
  }
  const write = async ({ metadata, data }) =>
    objects.set(metadata.name, anObject(metadata.name, { data }, metadata)).get(metadata.name);
  return {
    objects,
    get: async (_kind, { name }) => objects.get(name),
    apply: write,
    create: write,
  };
}
