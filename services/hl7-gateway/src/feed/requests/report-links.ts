// What a report is about: its orders and its studies. Worked out again whenever either changes.
import { CONFLICT_TAGS, imagingStudyResourceId } from '@gantry/identity';
import { type Entry, resourceOf } from '../../records/entry.ts';
import { NumberIndex } from '../../records/numbers.ts';
import { loadRelatives } from '../../records/patients.ts';
import type { Records } from '../../records/records.ts';
import { withIdentifiers } from '../../values/identifiers.ts';
import { textOf } from '../../worklist/attributes.ts';
import { isFinal, overall, serviceStatus } from './control.ts';
import { compareWithEntry, matchOrders, stepNumbers } from './matching.ts';

/** The namespace of a document's type, where that stands in for a test which it does not name. */
export const DOCUMENT_TYPE = 'TXA-2';

/** The patient's own orders among those found. */
export function ordersOfReport(
  found: readonly Entry[],
  report: Pick<Entry, 'owner' | 'numbers'>,
): Entry[] {
  const own = found.filter(({ order, owner }) => order && owner === report.owner);
  // A report's own study or procedure number is no reason to doubt its order's numbers.
  const numbers = { ...report.numbers, document: undefined };
  const { matches } = matchOrders(own, { numbers, action: 'Complete' });
  if (matches.length > 0) return matches;
  return matchOrders(own, {
    numbers: { ...numbers, study: undefined, procedure: undefined },
    action: 'Complete',
  }).matches;
}

/** A final report says that the exam was done, so that nobody does it again. */
async function complete(records: Records, entry: Entry, report: Entry): Promise<void> {
  const { order } = entry;
  const resource = resourceOf(entry, 'ServiceRequest');
  const { filler, accession, service } = compareWithEntry(report.numbers ?? {}, entry);
  const namesTest = report.numbers?.service?.namespace !== DOCUMENT_TYPE;
  const isAnotherTest =
    namesTest && service === 'differs' && filler !== 'same' && accession !== 'same';
  if (
    !order ||
    !resource ||
    isAnotherTest ||
    order.steps.every(({ progress }) => isFinal(progress))
  )
    return;
  const named = accession === 'same' ? report.numbers?.accession?.value : undefined;
  const steps = order.steps.map((step) => {
    const isNamed = !named || textOf(step.attributes.AccessionNumber) === named;
    return isNamed && !isFinal(step.progress) ? { ...step, progress: 'completed' as const } : step;
  });
  const state = { ...order, steps, progress: overall(steps) ?? order.progress };
  await loadRelatives(records, [`Patient/${entry.owner}`]);
  records.put({ ...entry, order: state, resource: { ...resource, status: serviceStatus(state) } });
}

/** Links a report, and says whether it names another patient's study or order. */
export async function linkReport(records: Records, { key }: Entry): Promise<boolean> {
  const entry = records.peek(key);
  const resource = resourceOf(entry, 'DiagnosticReport');
  if (!entry?.report || !resource) return false;
  const { studies, earlierStudies = [], accession, endsExam } = entry.report;
  const index = new NumberIndex('Order', entry.numbers ?? {});
  const found = await index.find(
    records,
    index.keysOf(
      'study',
      studies.map((value) => ({ value })),
    ),
  );
  const orders = ordersOfReport(found, entry);
  const isAnothers = (keyword: Parameters<typeof stepNumbers>[1], value: string | undefined) => {
    const having = found.filter((one) =>
      stepNumbers(one, keyword).some((number) => number.value === value),
    );
    return having.length > 0 && having.every(({ owner }) => owner !== entry.owner);
  };
  const named = studies.filter((uid) => !isAnothers('StudyInstanceUID', uid));
  const ordered = orders.flatMap((order) =>
    stepNumbers(order, 'StudyInstanceUID').map(({ value }) => value),
  );
  const referenceOf = (uid: string) => `ImagingStudy/${imagingStudyResourceId(uid)}`;
  const choices = [
    named.map(referenceOf),
    studies.length > 0 ? [] : earlierStudies,
    ordered.map(referenceOf),
  ];
  const links = new Set(choices.find((references) => references.length > 0));
  const foreignAccession = isAnothers('AccessionNumber', accession?.value);
  const foreignOrder =
    orders.length === 0 &&
    found.some(
      (one) =>
        one.order?.steps.length &&
        one.owner !== entry.owner &&
        compareWithEntry({ ...entry.numbers, document: undefined }, one).overall === 'same',
    );
  const conflicts = foreignAccession || foreignOrder || named.length < studies.length;
  const numbers = resource.identifier?.filter(({ type }) => type?.coding?.[0]?.code !== 'ACSN');
  const basedOn = orders.map((order) => ({ reference: order.key }));
  records.put({
    ...entry,
    resource: {
      ...resource,
      meta: conflicts ? { tag: [CONFLICT_TAGS.order] } : undefined,
      identifier: withIdentifiers(numbers, accession && !foreignAccession ? [accession] : []),
      basedOn,
      study: [...links].map((reference) => ({ reference })),
    },
  });
  const results = resource.result?.flatMap(({ reference }) => reference ?? []) ?? [];
  await records.load(results);
  for (const result of results.map((one) => records.peek(one))) {
    const observation = resourceOf(result, 'Observation');
    if (result && observation) records.put({ ...result, resource: { ...observation, basedOn } });
  }
  const [only, another] = orders;
  const isDone = ['final', 'corrected', 'appended'].includes(resource.status);
  if (only && !another && isDone && endsExam) await complete(records, only, entry);
  return conflicts;
}
