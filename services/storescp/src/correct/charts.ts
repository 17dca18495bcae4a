// The patients as the archive shows them, and the facts from which they are worked out.

import { Charts, identifiersOf, lookupKeyOf, type Patients, witnessOf } from '@gantry/identity';
import { loadPatients, type Queryable } from '@gantry/runtime';
import type { SiteConfiguration } from '@gantry/site';
import { matchingAt } from '../filing/policy.ts';
import { witnessRows } from '../index/patients.ts';

/** All that is known of whomever these may mean. */
export async function loadCharts(
  database: Queryable,
  site: SiteConfiguration,
  named: readonly { id: string; name?: string }[],
): Promise<{ charts: Charts; patients: Patients }> {
  const matching = matchingAt(site);
  const nameless = named.filter(({ id, name }) => matching.idOptional && !id && name);
  const nameKeys = nameless.map(({ name = '' }) => lookupKeyOf({ id: '', name }));
  const ids = named.flatMap(({ id }) => id || []);
  const patients = await loadPatients(database, site.spec, [...ids, ...nameKeys]);
  const all = new Set([...ids, ...patients.people.flatMap(identifiersOf).map(({ id }) => id)]);
  const rows = await witnessRows(
    database,
    [...all],
    nameKeys.map((key) => key.slice(1)).filter(Boolean),
  );
  const witnesses = rows.map(({ said, ruled, ...chart }) => ({
    chart: { issuer: chart.issuer, id: chart.id },
    patient: witnessOf({
      patient: said ?? { ...chart, issuerFrom: 'device' },
      ruling: ruled ?? undefined,
    }),
  }));
  return { patients, charts: new Charts(patients, matching, witnesses) };
}
