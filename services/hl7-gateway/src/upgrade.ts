// Brings entries of format 1 up to date, and tells the other services all that is known of patients.
import { type Backfill, sql, type Transaction } from '@gantry/runtime';
import { keysOfSteps } from './feed/requests/matching.ts';
import { linkReport } from './feed/requests/report-links.ts';
import { upgradedReport } from './feed/results/upgrade.ts';
import { publishPatient, saveChanges } from './records/events.ts';
import { NumberIndex } from './records/numbers.ts';
import { isPatient, loadRelatives, putPatient, upgraded } from './records/patients.ts';
import { Records } from './records/records.ts';
import { storedRecords } from './records/store.ts';

const BATCH = 100;

function eachEntry(
  type: string,
  work: (records: Records, key: string, transaction: Transaction) => Promise<void>,
): Backfill {
  return async (transaction, after) => {
    const rows = await transaction.query<{ key: string }>(sql`
      SELECT key FROM records WHERE key > ${after || `${type}/`} AND key < ${`${type}0`}
      ORDER BY key LIMIT ${BATCH}`);
    const records = new Records(storedRecords(transaction));
    await records.load(rows.map(({ key }) => key));
    for (const { key } of rows) await work(records, key, transaction);
    saveChanges(records, transaction);
    return rows.at(-1)?.key;
  };
}

export const backfills: Record<string, Backfill> = {
  patients: eachEntry('Patient', async (records, key, transaction) => {
    const family = await loadRelatives(records, [key]);
    const entry = records.peek(key);
    const isCurrent = family.every(({ patient }) => patient.history);
    for (const one of family) if (!one.patient.history) await putPatient(records, upgraded(one));
    if (isCurrent && isPatient(entry) && !entry.patient.survivor)
      publishPatient(entry, records, transaction);
  }),
  orders: eachEntry('ServiceRequest', async (records, key) => {
    const entry = records.peek(key);
    if (entry) await records.addReferences(keysOfSteps(new NumberIndex('Order', {}), entry), key);
  }),
  reports: eachEntry('DiagnosticReport', async (records, key) => {
    const entry = records.peek(key);
    if (!entry || entry.report) return;
    const report = upgradedReport(entry);
    await new NumberIndex('Order', report.numbers ?? {}).put(records, report);
    await linkReport(records, report);
  }),
};
