import { xmlDeclaration } from '@gantry/xml';
import type { DataSet } from '../../data-set/data-set.ts';
import { Tag } from '../../dictionary/tags.ts';
import {
  contentDateTime,
  instancesIn,
  type ListedInstance,
  listedInstance,
  type Observer,
  originRows,
  patientNumber,
  statusOf,
} from '../header.ts';
import { documentTitle } from '../kinds.ts';
import { isCompleteCode, type Report } from '../model.ts';
import { readableDate, readableDateTime, readableName, withDetails } from '../readable.ts';
import { type HtmlOptions, Markup } from './markup.ts';
import { TreeRenderer } from './tree.ts';
import { objectLabel } from './value.ts';

const DOCUMENT_TYPES = {
  html3: '<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 3.2//EN">',
  html4:
    '<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 4.01//EN" "http://www.w3.org/TR/html4/strict.dtd">',
  xhtml:
    '<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.1//EN" "http://www.w3.org/TR/xhtml11/DTD/xhtml11.dtd">',
};
const SEXES = new Map([
  ['M', 'male'],
  ['F', 'female'],
  ['O', 'other'],
]);

function patientText(dataSet: DataSet): string {
  const sex = dataSet.string(Tag.PatientSex) ?? '';
  const born = readableDate(dataSet.string(Tag.PatientBirthDate));
  const name = readableName(dataSet.string(Tag.PatientName));
  return withDetails(name, SEXES.get(sex) ?? sex, born && `*${born}`, patientNumber(dataSet));
}

function observerHtml({ dateTime, name, code, organization }: Observer, markup: Markup): string {
  const { tooltips, inlineCodes, conceptCodes, unitCodes } = markup.options;
  let person = markup.text(readableName(name));
  if (isCompleteCode(code) && tooltips) {
    const role = markup.xhtml ? 'code' : 'under';
    person = `<span class="${role}" title="${markup.codeDetails(code)}">${person}</span>`;
  } else if (isCompleteCode(code) && inlineCodes && conceptCodes && unitCodes) {
    person += ` ${markup.codeDetails(code)}`;
  }
  return `${readableDateTime(dateTime)} - ${person}, ${markup.text(organization)}`;
}

function instanceHtml(instance: ListedInstance, markup: Markup): string {
  const link = markup.link(instance, objectLabel(instance.sopClassUid));
  return withDetails(link, markup.text(instance.purpose?.meaning ?? ''));
}

function headerTable(report: Report, markup: Markup): string {
  const { dataSet } = report;
  const status = statusOf(report);
  const rows = (label: string, cells: string[]) =>
    cells.filter(Boolean).map((html, index) => {
      return `<tr>\n<td>${index === 0 ? `<b>${label}:</b>` : ''}</td>\n<td>${html}</td>\n</tr>\n`;
    });
  const texts = (label: string, ...cells: (string | undefined)[]) =>
    rows(
      label,
      cells.map((text) => markup.text(text ?? '')),
    );
  const links = (label: string, instances: ListedInstance[]) =>
    rows(
      label,
      instances.map((instance) => instanceHtml(instance, markup)),
    );
  const all = [
    texts('Patient', dataSet.text(Tag.PatientName) && patientText(dataSet)),
    texts('Referring Physician', readableName(dataSet.string(Tag.ReferringPhysicianName))),
    ...originRows(dataSet).map(([label, text]) => texts(label, text)),
    texts('Preliminary Flag', status?.preliminary),
    texts('Completion Flag', status?.completion, status?.completionDescription),
    links('Predecessor Docs', status ? instancesIn(dataSet, Tag.PredecessorDocumentsSequence) : []),
    links('Identical Docs', instancesIn(dataSet, Tag.IdenticalDocumentsSequence)),
    links('Referenced Objects', dataSet.items(Tag.ReferencedInstanceSequence).map(listedInstance)),
    texts('Verification Flag', status?.verification),
    rows('Verifying Observers', status?.observers.map((one) => observerHtml(one, markup)) ?? []),
    texts('Content Date/Time', contentDateTime(dataSet)),
  ];
  return `<table>\n${all.flat().join('')}</table>\n${markup.empty('hr')}\n`;
}

function stylesheetHtml(markup: Markup): string | undefined {
  const { stylesheet } = markup.options;
  if (!stylesheet || markup.html3) return undefined;
  if ('css' in stylesheet) return `<style type="text/css">\n<!--\n${stylesheet.css}//-->\n</style>`;
  return markup.empty(
    `link rel="stylesheet" type="text/css" href="${markup.text(stylesheet.url)}"`,
  );
}

function head({ dataSet, kind }: Report, markup: Markup): string {
  const { dialect = 'html4', encoding = 'UTF-8', documentType, patientTitle } = markup.options;
  const contentType = `meta http-equiv="Content-Type" content="text/html; charset=${encoding}"`;
  const lines = [
    markup.xhtml && xmlDeclaration(encoding || 'UTF-8'),
    (markup.xhtml || documentType) && DOCUMENT_TYPES[dialect],
    markup.xhtml ? '<html xmlns="http://www.w3.org/1999/xhtml">' : '<html>',
    '<head>',
    `<title>${markup.text(patientTitle ? patientText(dataSet) : documentTitle(kind))}</title>`,
    stylesheetHtml(markup),
    encoding && !markup.html3 && markup.empty(contentType),
    markup.empty('meta name="generator" content="Gantry"'),
    '</head>',
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}

function footer(markup: Markup): string {
  const note = 'Rendered by Gantry from a DICOM structured report.\n';
  const open = markup.html3 ? '<div>' : '<div class="footnote">';
  return `${markup.empty('hr')}\n${open}\n${markup.xhtml ? note : `<small>\n${note}</small>\n`}</div>\n`;
}

/** A whole page. No text of the report can become markup, a script or a link target. */
export function renderReportHtml(report: Report, options: HtmlOptions = {}): string {
  const markup = new Markup(options);
  const header = options.omitHeader ? '' : headerTable(report, markup);
  const tree = new TreeRenderer(report, markup).render();
  return `${head(report, markup)}<body>\n${header}${tree}${footer(markup)}</body>\n</html>\n`;
}
