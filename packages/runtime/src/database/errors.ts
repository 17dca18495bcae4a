import pg from 'pg';
import { OutageError } from '../outage.ts';

/** The database could not be reached, or the connection broke. Trying again later may work. */
export class DatabaseUnavailableError extends OutageError {
  override name = 'DatabaseUnavailableError';

  constructor(cause: unknown) {
    super('PostgreSQL', cause);
  }
}

/** The SQLSTATE of an error from PostgreSQL. */
export function sqlState(error: unknown): string | undefined {
  return error instanceof pg.DatabaseError ? error.code : undefined;
}

/** A deadlock, a serialization failure or a long wait for a lock: the same work may pass at once. */
export function isConflict(error: unknown): boolean {
  return /^(40001|40P01|55P03)$/.test(sqlState(error) ?? '');
}

/** The connection is lost, or leads to a server that a failover has made read-only. */
export function endsSession(error: unknown): boolean {
  const isLost = error instanceof DatabaseUnavailableError;
  return isLost || /^(08|57P|25006|25P0[34])/.test(sqlState(error) ?? '');
}

/** An outage, a full disk, a cancelled statement, a revoked right, a conflict: not the data's fault. */
export function isTransient(error: unknown): boolean {
  if (error instanceof OutageError || endsSession(error) || isConflict(error)) return true;
  if (/^(40|53|57|58|42501)/.test(sqlState(error) ?? '')) return true;
  return error instanceof Error && error.cause !== undefined && isTransient(error.cause);
}
