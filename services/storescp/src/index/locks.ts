import type { Transaction } from '@gantry/runtime';
import { sql } from '@gantry/runtime';

/** Its name is that of format 1, so that replicas of both releases take the same lock. */
const FACTS = 'withdrawals';

/**
 * Whoever changes patients, orders or withdrawn steps holds this alone, and whoever files by them
 * shares it. So neither an image nor a fact can miss the other.
 */
export async function lockFacts(transaction: Transaction, to: 'read' | 'change'): Promise<void> {
  if (to === 'change') return transaction.lock(FACTS);
  await transaction.query(sql`
    SELECT pg_advisory_xact_lock_shared(hashtextextended(current_schema() || '/' || ${FACTS}, 0))`);
}
