import type { Identifier } from 'fhir/r5';
import { type Entry, resourceOf } from '../../records/entry.ts';
import { plainNumber } from '../../records/numbers.ts';

/** A report from before reports had numbers and lines has them only in its resource. */
export function upgradedReport(entry: Entry): Entry {
  const resource = resourceOf(entry, 'DiagnosticReport');
  if (!resource || entry.report) return entry;
  const typed = (code: string) =>
    resource.identifier?.find(({ type }) => type?.coding?.[0]?.code === code);
  const numberOf = (identifier: Identifier | undefined) =>
    identifier?.value
      ? { value: identifier.value, namespace: identifier.assigner?.display ?? '' }
      : undefined;
  const numbers = {
    placer: numberOf(typed('PLAC')),
    filler: numberOf(typed('FILL')),
    accession: plainNumber(typed('ACSN')?.value),
    service: plainNumber(
      resource.code.text === undefined &&
        resource.code.coding?.[0]?.system?.endsWith('data-absent-reason')
        ? ''
        : resource.code.coding?.[0]?.code,
    ),
  };
  const number = numbers.filler ?? numbers.placer ?? numbers.accession;
  const report = {
    basis: [number?.value ?? entry.key, number?.namespace ?? '', numbers.service?.value ?? ''],
    results: {},
    lines: resource.conclusion?.split('\n').map((text) => ({ result: '', text })) ?? [],
    studies: [],
    earlierStudies: resource.study?.flatMap(({ reference }) => reference ?? []),
    accession: typed('ACSN'),
    endsExam: false,
  };
  return { ...entry, numbers, report };
}
