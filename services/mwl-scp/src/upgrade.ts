// Brings what format 1 stored up to date.

import { PatientChanged } from '@gantry/proto';
import { applyPatientNews, type Backfill, type LiveSite, sql } from '@gantry/runtime';
import { queueCompletion } from './images/stored-series.ts';
import { nameColumns } from './patients/patient-columns.ts';
import { searchable } from './steps/searchable.ts';
import { lockSteps } from './steps/status.ts';
import { readStored } from './steps/stored-step.ts';

const BATCH = 200;

export const backfills = (site: LiveSite): Record<string, Backfill> => ({
  async 'earlier queues'(transaction) {
    const waiting = await transaction.query<{ uid: string }>(sql`
      SELECT study_uid AS uid FROM stored_series WHERE due_at IS NOT NULL`);
    for (const { uid } of waiting) queueCompletion(transaction, uid);
    return undefined;
  },

  async patients(transaction, after) {
    await lockSteps(transaction);
    const [issuer = '', id = '']: string[] = JSON.parse(after || '[]');
    const rows = await transaction.query<{ issuer: string; id: string; state: Buffer }>(sql`
      SELECT issuer, id, state FROM patients WHERE (issuer, id) > (${issuer}, ${id})
      ORDER BY issuer, id LIMIT ${BATCH}`);
    for (const { state } of rows) {
      await applyPatientNews(transaction, PatientChanged.decode(state), { keepAttributes: true });
    }
    const last = rows.at(-1);
    return last && JSON.stringify([last.issuer, last.id]);
  },

  /** Names outside ASCII fold otherwise than they did. */
  async names(transaction, after) {
    await lockSteps(transaction);
    const { timeZone } = site.current.spec;
    const rows = await transaction.query<{
      id: number;
      item: Buffer;
      patient_item: Buffer;
      plain: boolean;
    }>(sql`
      SELECT id, item, patient_item, (keys || patient_keys)::text !~ '[^ -~]' AS plain
      FROM steps WHERE id > ${Number(after)} ORDER BY id LIMIT ${BATCH}`);
    for (const row of rows.filter(({ plain }) => !plain)) {
      const patient = readStored(row.patient_item);
      await transaction.query(sql`
        UPDATE steps SET (keys, patient_keys, name_alphabetic, name_ideographic, name_phonetic) = (
          ${sql.json(searchable(readStored(row.item), timeZone).keys)},
          ${sql.json(searchable(patient, timeZone).keys)}, ${nameColumns(patient)})
        WHERE id = ${row.id}`);
    }
    return rows.at(-1)?.id.toString();
  },

  async 'earlier tables'(transaction) {
    await transaction.query(sql`DROP TABLE patients, aliases`);
    return undefined;
  },
});
