import type { GetDependenciesResponse } from '@gantry/proto';
import { type Dependency, dependencies } from '@gantry/site';
import { fails, holds, type Verdict } from './conditions.ts';

const subjects: Record<Dependency, { type: string; title: string }> = {
  database: { type: 'Database', title: 'PostgreSQL' },
  kafka: { type: 'Kafka', title: 'Kafka' },
  'blob-store': { type: 'BlobStore', title: 'The blob store' },
  issuer: { type: 'Issuer', title: 'The token issuer' },
};

function verdictOn(name: Dependency, report: GetDependenciesResponse | undefined): Verdict {
  const { type, title } = subjects[name];
  if (!report || report.unchecked.includes(name))
    return {
      status: 'Unknown',
      reason: 'NotChecked',
      message: `${title}: no storescp pod has reported on it`,
    };
  const found = report.dependencies.find((one) => one.name === name);
  if (!found) return holds('NotUsed', `${title}: the site names none`);
  if (found.error) return fails({ reason: `${type}Unusable`, message: `${title}: ${found.error}` });
  const [first, ...others] = found.warnings;
  if (!first) return holds('Checked', `${title} passed its check`);
  const more = others.length > 0 ? ` (and ${others.length} more: run gantry check)` : '';
  return holds('Warning', `${title}: ${first}${more}`);
}

/** A condition for each system that the site depends on. */
export function dependencyVerdicts(
  report: GetDependenciesResponse | undefined,
): Record<string, Verdict> {
  return Object.fromEntries(
    dependencies.map((name) => [`${subjects[name].type}Usable`, verdictOn(name, report)]),
  );
}
