// Two versions of a report that share no number are two reports, until their order has both numbers.
import { whyOutdated } from '@gantry/identity';
import { type Entry, resourceOf } from '../../records/entry.ts';
import type { Records } from '../../records/records.ts';
import { compareWithEntry } from '../requests/matching.ts';
import { withdrawObservation } from './observations.ts';

async function supersede(records: Records, entry: Entry): Promise<void> {
  const resource = resourceOf(entry, 'DiagnosticReport');
  if (!resource || !entry.report) return;
  const report = { ...entry.report, superseded: true };
  records.put({ ...entry, report, resource: { ...resource, status: 'entered-in-error' } });
  for (const key of Object.values(report.results)) await withdrawObservation(records, key);
}

/** Of an order's reports on one test, the outdated ones are entered in error. */
export async function supersedeOutdated(records: Records, order: Entry, found: readonly Entry[]) {
  const reports = found.flatMap(({ key }) => {
    const entry = records.peek(key);
    const resource = resourceOf(entry, 'DiagnosticReport');
    if (!entry?.report || !resource || entry.report.superseded || entry.numbers?.document)
      return [];
    const [only, another] = resource.basedOn ?? [];
    const version = { status: resource.status, issued: resource.issued };
    return only?.reference === order.key && !another ? [{ entry, version }] : [];
  });
  for (const { entry, version } of reports) {
    const isOutdated = reports.some((other) => {
      const { overall, service } = compareWithEntry(entry.numbers ?? {}, other.entry);
      return overall === 'unknown' && service !== 'differs' && whyOutdated(other.version, version);
    });
    if (isOutdated) await supersede(records, entry);
  }
}
