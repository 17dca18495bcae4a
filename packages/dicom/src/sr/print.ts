import { Tag } from '../dictionary/tags.ts';
import { paletteFor } from '../dump/line.ts';
import {
  contentDateTime,
  instancesIn,
  type Observer,
  originRows,
  patientNumber,
  statusOf,
} from './header.ts';
import { documentTitle } from './kinds.ts';
import { type ContentItem, isCompleteCode, type Report } from './model.ts';
import { codeText, type PrintOptions, valueText } from './print-value.ts';
import { readableDate, readableDateTime, withDetails } from './readable.ts';

const LABEL_WIDTH = 19;

function observerText({ dateTime, name, code, organization }: Observer, options: PrintOptions) {
  const identity = isCompleteCode(code)
    ? ` ${codeText(code, options.conceptCodes ?? false, options)}`
    : '';
  return `${readableDateTime(dateTime)}, ${name}${identity}, ${organization}`;
}

function headerRows(
  report: Report,
  options: PrintOptions,
): [string, string | number | undefined][] {
  const { dataSet } = report;
  const status = statusOf(report);
  const name = dataSet.text(Tag.PatientName);
  const born = readableDate(dataSet.string(Tag.PatientBirthDate));
  return [
    [
      'Patient',
      name && withDetails(name, dataSet.string(Tag.PatientSex), born, patientNumber(dataSet)),
    ],
    ['Referring Physician', dataSet.text(Tag.ReferringPhysicianName)],
    ...originRows(dataSet),
    ['Preliminary Flag', status?.preliminary],
    ['Completion Flag', status?.completion],
    ['', status?.completionDescription],
    ['Predecessor Docs', status && instancesIn(dataSet, Tag.PredecessorDocumentsSequence).length],
    ['Identical Docs', instancesIn(dataSet, Tag.IdenticalDocumentsSequence).length],
    ['References Objects', dataSet.items(Tag.ReferencedInstanceSequence).length],
    ['Verification Flag', status?.verification],
    ...(status?.observers ?? []).map((observer, index): [string, string] => [
      index === 0 ? 'Verifying Observers' : '',
      observerText(observer, options),
    ]),
    ['Content Date/Time', contentDateTime(dataSet)],
  ];
}

function header(report: Report, options: PrintOptions): string {
  const c = paletteFor(options.colour);
  const rows = headerRows(report, options).map(([label, text]) => {
    const start = `${c.boldBlue}${label.padEnd(LABEL_WIDTH)}${c.dim} ${label ? ':' : ' '} `;
    return text ? `${start}${c.value}${text}${c.reset}\n` : '';
  });
  return `${c.magenta}${documentTitle(report.kind)}${c.reset}\n\n${rows.join('')}\n`;
}

function itemText(item: ContentItem, report: Report, options: PrintOptions): string {
  const c = paletteFor(options.colour);
  const name = item.relationship === 'UNKNOWN' ? 'unknown relationship type' : item.relationship;
  const relationship = name ? `${c.green}${name.toLowerCase()} ` : '';
  if (item.type === 'REFERENCE') {
    return `${relationship}${c.value}${report.items.has(item.target) ? item.target : '?'}`;
  }
  const named = isCompleteCode(item.concept) || options.invalidCodes;
  const concept = named
    ? c.yellow + codeText(item.concept, options.conceptCodes ?? false, options)
    : '';
  const value = valueText(item, options);
  return `${relationship}${c.red}${item.type}${c.dim}:${concept}${c.dim}=${c.value}${value}`;
}

function line(item: ContentItem, report: Report, options: PrintOptions): string {
  const c = paletteFor(options.colour);
  const { position, observationDateTime: observed, template } = item;
  const start = options.numbered
    ? `${c.cyan}${position}  `
    : '  '.repeat(position.split('.').length - 1);
  const time = observed ? `${c.dim} {${readableDateTime(observed)}}` : '';
  const tid =
    template && withDetails(`TID ${template.identifier}`, template.resource, template.resourceUid);
  const note = options.templates && tid ? `${c.dim}  # ${c.magenta}${tid}` : '';
  return `${start}${c.dim}<${itemText(item, report, options)}${c.dim}>${time}${note}${c.reset}\n`;
}

/** What dsrdump prints: a header, then a line for each content item. */
export function printReport(report: Report, options: PrintOptions = {}): string {
  const lines = [...report.items.values()].map((item) => line(item, report, options));
  return `${options.omitHeader ? '' : header(report, options)}${lines.join('')}\n`;
}
