// What a site, or the model, shows of a week, and whether that is right by the hidden truth.
import type { Human, Week } from './week.ts';

export interface Chart {
  id: string;
  issuer: string;
  name: string;
  born: string;
}

export interface Shown {
  /** By SOP Instance UID. One that is in no chart is absent. */
  images: Map<string, Chart>;
  /** By accession number. */
  orders: Map<string, { chart: Chart; procedure: string }[]>;
  reports: Map<string, { chart: Chart; conclusion: string; studies: string[] }[]>;
}

export function isTheirs(human: Human, { id, name, born }: Chart): boolean {
  return human.ids.has(id) && human.descriptions.has(`${name} ${born}`);
}

/** All that is under another person, is missing though nothing is wrong with it, or is out of date. */
export function faultsOf(week: Week, { images, orders, reports }: Shown): string[] {
  const faults: string[] = [];
  const check = (what: string, human: Human, chart: Chart) => {
    if (!isTheirs(human, chart))
      faults.push(`wrong chart: ${what} of ${human.label.name} is under ${Object.values(chart)}`);
  };
  for (const { human, attributes, isRight, isGone } of week.pictures) {
    const chart = images.get(attributes.SOPInstanceUID);
    if (isGone) faults.push(...(chart ? [`still shown: image ${attributes.SOPInstanceUID}`] : []));
    else if (chart) check(`image ${attributes.SOPInstanceUID}`, human, chart);
    else if (isRight) faults.push(`held for no reason: image ${JSON.stringify(attributes)}`);
  }
  for (const id of week.disputed) {
    if (![...images.values()].some((chart) => chart.id === id))
      faults.push(`held for no reason: all of ${id}`);
  }
  for (const { human, accession, procedure, conclusion, studyUid } of week.exams) {
    const [order, ...more] = orders.get(accession) ?? [];
    if (!order || more.length > 0 || order.procedure !== procedure)
      faults.push(`order ${accession}: ${JSON.stringify([order, ...more])}`);
    else check(`order ${accession}`, human, order.chart);
    const [report, ...others] = reports.get(accession) ?? [];
    if (others.length > 0 || report?.conclusion !== conclusion)
      faults.push(`report ${accession}: ${JSON.stringify([report, ...others])}`);
    if (!report) continue;
    check(`report ${accession}`, human, report.chart);
    if (report.studies.join() !== studyUid)
      faults.push(`report ${accession} links to ${report.studies}`);
  }
  return faults;
}

/** The same text for every delivery of a week, whatever its tag. Disputed IDs are the exception. */
export function endState(week: Week, { images, orders, reports }: Shown): string[] {
  const lines = [
    ...[...images].filter(([, { id }]) => !week.disputed.has(id)),
    ...orders,
    ...reports,
  ].map((entry) =>
    JSON.stringify(entry)
      .replaceAll(`${week.tag}X`, 'X')
      .replaceAll(`2.25.${week.tag}.`, '')
      .replace(/(GANTRY-SET-ASIDE)-\w+/g, '$1'),
  );
  return lines.sort();
}
