/** Something that Gantry depends on is down, silent or refusing. The same work may pass later. */
export class OutageError extends Error {
  constructor(what: string, cause: unknown) {
    super(`${what} is unavailable: ${reasonOf(cause)}`, { cause });
  }
}

/** A connection that fails on each of a name's addresses has no message of its own. */
export function reasonOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return reasonOf(error.errors[0]);
  return error instanceof Error ? error.message || error.name : String(error);
}
