import { AuditRecorded } from '@gantry/proto';
import { sql, type Transaction } from '@gantry/runtime';
import { type Link, nextLink, searchColumns } from './link.ts';

/** Adds the events that the chain does not hold yet. The head's row lock keeps replicas in turn. */
export async function append(events: AuditRecorded[], transaction: Transaction): Promise<void> {
  let [head] = await transaction.query<Link>(sql`SELECT sequence, hash FROM head FOR UPDATE`);
  if (!head) throw new Error('the head of the audit chain has been deleted');
  const known = await transaction.query<{ id: string }>(sql`
    SELECT id FROM events WHERE id = ANY (${events.map((event) => event.id)})`);
  const seen = new Set(known.map((row) => row.id));

  const rows = [];
  for (const event of events) {
    if (seen.has(event.id)) continue;
    seen.add(event.id);
    const payload = Buffer.from(AuditRecorded.encode(event).finish());
    head = nextLink(head, payload);
    rows.push({
      ...searchColumns(event),
      sequence: head.sequence,
      payload: `\\x${payload.toString('hex')}`,
      hash: `\\x${head.hash.toString('hex')}`,
    });
  }
  await transaction.query(sql`
    WITH moved AS (UPDATE head SET sequence = ${head.sequence}, hash = ${head.hash})
    INSERT INTO events
    SELECT * FROM json_populate_recordset(NULL::events, ${JSON.stringify(rows)})`);
}
