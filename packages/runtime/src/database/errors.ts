import pg from 'pg';

/** The database could not be reached, or the connection broke. Trying again later may work. */
export class DatabaseUnavailableError extends Error {
  override name = 'DatabaseUnavailableError';

  constructor(cause: unknown) {
    super(`PostgreSQL is unavailable: ${cause instanceof Error ? cause.message : cause}`, {
      cause,
    });
  }
}

/** The SQLSTATE of an error from PostgreSQL. */
export function sqlState(error: unknown): string | undefined {
  return error instanceof pg.DatabaseError ? error.code : undefined;
}

/** A deadlock or a serialization failure: the same transaction may pass if it is run again. */
export function isConflict(error: unknown): boolean {
  return sqlState(error) === '40001' || sqlState(error) === '40P01';
}

/** Lost connections, a full disk, a shutdown, a read-only standby, a conflict: not the data's fault. */
export function isTransient(error: unknown): boolean {
  if (error instanceof DatabaseUnavailableError) return true;
  if (/^(08|40|53|57P|58|25006)/.test(sqlState(error) ?? '')) return true;
  return error instanceof Error && error.cause !== undefined && isTransient(error.cause);
}
