import type { Field } from '@gantry/hl7';
import { issuerNamed } from '@gantry/identity';
import type { ErasedPatient, Eraser, ServiceContext, Transaction } from '@gantry/runtime';
import { countChanged, sql } from '@gantry/runtime';
import { authoritiesOf } from '@gantry/site';
import { readBack } from '../journal/describe.ts';
import { searchTerm } from '../journal/journal.ts';
import { idOf } from '../records/entry.ts';
import { reviewKey } from '../records/reviews.ts';
import { authorityAt } from '../values/identifiers.ts';

/** A refused message made no record, so only its text says whom it was about. The same ID of another issuer is someone else. */
async function refusedMessages(
  { site }: ServiceContext,
  transaction: Transaction,
  { identities }: ErasedPatient,
) {
  const authorities = authoritiesOf(site.current.spec);
  const rows = await transaction.query<{ id: string; raw: Buffer; encoding: string }>(sql`
    SELECT id, raw, encoding FROM messages
    WHERE terms && (${identities.map(({ id }) => searchTerm('patient', id))}::text[] COLLATE "C")
      AND NOT EXISTS (SELECT FROM unnest(terms) AS term WHERE starts_with(term, 'subject:'))`);
  const isTheirs = (field: Field) => {
    const { namespace, universalId } = authorityAt(field.part(4));
    const named = {
      id: field.get(),
      ...issuerNamed(namespace, universalId, site.current.spec.issuerOfPatientId),
    };
    return identities.some((identity) => authorities.same(identity, named));
  };
  return rows.filter((row) => {
    const message = readBack(row);
    const fields = [
      ...(message?.all('PID') ?? []).map((pid) => pid.field(3)),
      ...(message?.all('MRG') ?? []).map((mrg) => mrg.field(1)),
    ];
    return fields.some((field) => field.repetitions().some(isTheirs));
  });
}

/** The lists of order numbers stay. They hold only hashes, and give a later order an id of its own. */
export const eraser =
  (context: ServiceContext): Eraser =>
  async (transaction, patient) => {
    const { resourceIds, identities } = patient;
    const own = [
      ...resourceIds.map((id) => `Patient/${id}`),
      ...identities.map((identity) => reviewKey('undone-merge', identity)),
    ];
    const records = await transaction.query<{ key: string }>(sql`
      DELETE FROM records
      WHERE key = ANY (${own}) OR owner = ANY (${resourceIds})
        OR key > 'Review/' AND key < 'Review0' AND ${sql.json(identities)} @> jsonb_build_array(entry -> 'review' -> 'patient')
      RETURNING key`);
    await transaction.query(
      sql`DELETE FROM exam_progress WHERE order_id = ANY (${records.map(({ key }) => idOf(key))})`,
    );
    const refused = await refusedMessages(context, transaction, patient);
    return {
      records: records.length,
      messages: await countChanged(
        transaction,
        sql`
        DELETE FROM messages
        WHERE terms && (${resourceIds.map((id) => searchTerm('subject', id))}::text[] COLLATE "C")
          OR id = ANY (${refused.map(({ id }) => id)}::uuid[])`,
      ),
      'outbound messages': await countChanged(
        transaction,
        sql`DELETE FROM deliveries WHERE patient_ids && ${resourceIds}::text[]`,
      ),
    };
  };
