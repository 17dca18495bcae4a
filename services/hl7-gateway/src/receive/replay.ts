import { Hl7Error } from '@gantry/hl7';
import { type AuditAgent, HttpError, type ServiceContext, sql } from '@gantry/runtime';
import { effectsOf } from '../feed/message-types.ts';
import { keysIn, settingsVersion, storedError, termsOf } from '../journal/journal.ts';
import type { Verdict } from '../journal/verdict.ts';
import { verdictOf } from '../journal/verdict.ts';
import type { Outbound } from '../outbound/outbound.ts';
import { Reading } from '../reading/reading.ts';
import { idOf } from '../records/entry.ts';
import { writeChanges } from '../records/store.ts';
import { applyIn, auditOf, despiteCollisions, patientIdsOf, publishAgain } from './apply.ts';
import { identify } from './senders.ts';

interface Row {
  raw: Buffer;
  outcome: Verdict['outcome'];
  receivedAt: Date;
  configuration: string;
  terms: string[];
}

const ONLY_PUBLISHED =
  'It had been applied, and changed nothing now: the present state was published again';

export type Replay = (id: string, agent: AuditAgent) => Promise<Verdict & { warnings: string[] }>;

/** Applies a journaled message again, if it was refused or the settings have changed since. */
export function replayer({ database, site }: ServiceContext, outbound: Outbound): Replay {
  const attempt: Replay = (id, agent) =>
    database.transaction(async (transaction) => {
      const [row] = await transaction.query<Row>(sql`
        SELECT raw, outcome, received_at AS "receivedAt", configuration, terms FROM messages WHERE id = ${id} FOR UPDATE`);
      if (!row) throw new HttpError(404, 'the journal has no such message');
      if (row.outcome === 'rejected') {
        throw new HttpError(
          409,
          'a rejected message was never let in: its sender must send it again',
        );
      }
      const [{ spec }, version] = [site.current, settingsVersion(site.current)];
      const { message, sender } = identify(row.raw, spec);
      const reading = new Reading(message, sender, spec, row.receivedAt);
      if (row.outcome === 'applied' && row.configuration === version) {
        await publishAgain(transaction, reading, row.terms);
        const verdict = { outcome: row.outcome };
        transaction.defer(sql`UPDATE messages SET replayed_at = now() WHERE id = ${id}`);
        const patientIds = keysIn(row.terms)
          .filter((key) => key.startsWith('Patient/'))
          .map(idOf);
        transaction.audit({
          ...auditOf(id, message, agent, verdict),
          patientIds,
          reason: 'replayed',
        });
        return { ...verdict, warnings: [ONLY_PUBLISHED] };
      }
      const effects = effectsOf(reading);
      const records = await applyIn(transaction, effects);
      const verdict: Verdict = { outcome: effects ? 'applied' : 'ignored' };
      const warnings = [...reading.warnings];
      await transaction.query(sql`
        WITH ${writeChanges(records.changes())}
        UPDATE messages SET
          outcome = ${verdict.outcome}, error = NULL, warnings = ${warnings},
          terms = ${termsOf(message, records)}, sender = ${sender.name},
          encoding = ${message.encoding}, configuration = ${version}, replayed_at = now()
        WHERE id = ${id}`);
      // What was accepted before has been forwarded before.
      if (row.outcome === 'error')
        outbound.forward(transaction, id, reading, patientIdsOf(records));
      transaction.audit({ ...auditOf(id, message, agent, verdict, records), reason: 'replayed' });
      return { ...verdict, warnings };
    });

  return async (id, agent) => {
    try {
      return await despiteCollisions(() => attempt(id, agent));
    } catch (error) {
      if (!(error instanceof Hl7Error)) throw error;
      await database.query(sql`
        UPDATE messages SET
          error = ${storedError(error)}, configuration = ${settingsVersion(site.current)}, replayed_at = now()
        WHERE id = ${id} AND outcome = 'error'`);
      return { ...verdictOf(error), warnings: [] };
    }
  };
}
