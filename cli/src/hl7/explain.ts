import { type Explanation, explain } from '@gantry/hl7-gateway/explain';
import { loadSite, localConfiguration } from '@gantry/site';
import { printable, readMessages } from './message-files.ts';

export interface ExplainOptions {
  site: string[];
  json?: boolean;
}

const MAX_VALUE_WIDTH = 48;

function table({ attributes }: Explanation['worklistItems'][number]): string[] {
  const rows = attributes.map(({ keyword, value, source }) => ({
    keyword,
    value: printable(value),
    source,
  }));
  const keywordWidth = Math.max(...rows.map(({ keyword }) => keyword.length));
  const valueWidth = Math.min(MAX_VALUE_WIDTH, Math.max(...rows.map(({ value }) => value.length)));
  return rows.map(
    (row) =>
      `  ${row.keyword.padEnd(keywordWidth)}  ${row.value.padEnd(valueWidth)}  ${row.source}`,
  );
}

function report(place: string, explanation: Explanation): string {
  const { type, controlId, sender, outcome, error, warnings, worklistItems, resources } =
    explanation;
  const about = type ? ` ${type} ${controlId}, sender ${sender}` : '';
  const lines = [printable(`${place}:${about}`)];
  for (const { rule, action, target, before, after } of explanation.rules) {
    const change = action.startsWith('Drop') ? before : `${target} "${before}" becomes "${after}"`;
    lines.push(printable(`Rule ${rule} (${action})${change && `: ${change}`}`));
  }
  if (error) lines.push(`Refused with error ${error.code}: ${error.message}`);
  else if (outcome === 'ignored')
    lines.push('This message is journaled and acknowledged, and has no effect.');
  else if (worklistItems.length === 0) lines.push('It makes no worklist item.');
  for (const [index, item] of worklistItems.entries()) {
    lines.push(`Worklist item ${index + 1} (${item.status})`, ...table(item));
  }
  const types = new Set(resources.map((resource) => Object(resource).resourceType));
  if (types.size > 0) lines.push(`FHIR: ${[...types].join(', ')}`);
  return [...lines, ...warnings.map((warning) => `Warning: ${warning}`)].join('\n');
}

export async function explainFiles(paths: string[], options: ExplainOptions): Promise<number> {
  const { spec } = options.site.length > 0 ? await loadSite(options.site) : localConfiguration();
  const results: { place: string; explanation: Explanation }[] = [];
  for (const path of paths) {
    for (const { place, bytes } of await readMessages(path)) {
      results.push({ place, explanation: await explain(bytes, spec) });
    }
  }
  console.log(
    options.json
      ? JSON.stringify(
          results.map(({ place, explanation }) => ({ file: place, ...explanation })),
          null,
          2,
        )
      : results.map(({ place, explanation }) => report(place, explanation)).join('\n\n'),
  );
  return results.some(({ explanation }) => explanation.error) ? 1 : 0;
}
