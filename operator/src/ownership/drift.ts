/**
 * Whether a live value has everything of a desired one. The API server adds defaults and leaves
 * out what is empty; neither is drift. A list must have no other entries.
 */
export function contains(live: unknown, desired: unknown): boolean {
  if (desired === undefined) return true;
  if (Array.isArray(desired)) {
    const entries: unknown = live ?? [];
    return (
      Array.isArray(entries) &&
      entries.length === desired.length &&
      desired.every((entry, index) => contains(entries[index], entry))
    );
  }
  if (typeof desired !== 'object' || desired === null) return live === desired;
  const fields: Record<string, unknown> = Object(live);
  return Object.entries(desired).every(([key, value]) => contains(fields[key], value));
}
