import type { Queryable } from '../database/database.ts';
import { sql } from '../database/sql.ts';
import { FORMAT, isAlive } from '../devices/activity.ts';

/** During a rolling upgrade, replicas of an earlier release use the same tables in their own way. */
export class Rollout {
  /** No such replica of the service is left. */
  isOver = false;

  constructor(private readonly database: Queryable) {}

  async check(): Promise<void> {
    if (this.isOver) return;
    const earlier = await this.database.query(sql`
      SELECT FROM replicas WHERE format < ${FORMAT} AND ${isAlive}`);
    this.isOver = earlier.length === 0;
  }
}
