import { parseDecimal } from '../data-set/decode-value.ts';
import { type Status, statusOf } from './header.ts';
import type { Code, ContentItem, Report } from './model.ts';
import { isContext } from './running-text.ts';

interface Finding {
  /** The item's place in the tree, such as `1.3.2`: stable, and unique in the report. */
  position: string;
  concept: Code | undefined;
  /** The concept names of the items around it, from the outermost, without the title. */
  within: Code[];
  /** A DT: the item's own, or that of the nearest item around it. Empty if none has one. */
  observationDateTime: string;
}

export interface TextFinding extends Finding {
  text: string;
}

export interface CodedFinding extends Finding {
  code: Code;
}

export interface Measurement extends Finding {
  /** Undefined if the report gives none; `qualifier` may then say why. */
  value: number | undefined;
  unit: Code | undefined;
  qualifier: Code | undefined;
}

export interface ReportSummary {
  title: Code | undefined;
  /** Undefined for a key object document. */
  status: Status | undefined;
  texts: TextFinding[];
  codes: CodedFinding[];
  measurements: Measurement[];
}

/** What a report found, in document order and without its context items. */
export function summarizeReport(report: Report): ReportSummary {
  const { root } = report;
  const summary: ReportSummary = {
    title: root.concept,
    status: statusOf(report),
    texts: [],
    codes: [],
    measurements: [],
  };
  const visit = (item: ContentItem, within: Code[], inheritedTime: string) => {
    if (isContext(item)) return;
    const { position, concept } = item;
    const observationDateTime = item.observationDateTime || inheritedTime;
    const finding = { position, concept, within, observationDateTime };
    if (item.type === 'TEXT') summary.texts.push({ ...finding, text: item.text });
    if (item.type === 'CODE') summary.codes.push({ ...finding, code: item.code });
    if (item.type === 'NUM') {
      const number = item.float ?? parseDecimal(item.number);
      const value = Number.isFinite(number) ? number : undefined;
      summary.measurements.push({ ...finding, value, unit: item.unit, qualifier: item.qualifier });
    }
    const inside = concept ? [...within, concept] : within;
    for (const child of item.children) visit(child, inside, observationDateTime);
  };
  for (const child of root.children) visit(child, [], root.observationDateTime);
  return summary;
}
