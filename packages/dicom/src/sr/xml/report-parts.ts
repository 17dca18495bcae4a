import { type Attributes, escapeXml, xmlElement } from '@gantry/xml';
import { uidName } from '../../dump/names.ts';
import { parsePersonName } from '../../values/person-name.ts';
import type { Code, InstanceReference } from '../model.ts';
import { NO_CODE } from '../read-value.ts';

export const REPORT_NAMESPACE = 'http://dicom.offis.de/dcmsr';

export interface ReportXmlOptions {
  /** The encoding that the document declares; UTF-8 by default. */
  encoding?: string;
  namespace?: boolean;
  schemaReference?: boolean;
  codeAttributes?: boolean;
  relationshipAttribute?: boolean;
  valueTypeAttribute?: boolean;
  templates?: boolean;
  templateAttributes?: boolean;
  /** A `<template>` encloses its item, in place of standing inside it. */
  templateEnvelope?: boolean;
  emptyTags?: boolean;
  /** Give every item an `id`, not only those that are referred to. */
  allIds?: boolean;
}

/** The small parts that DCMTK's SR XML is made of, each as whole lines. */
export class ReportParts {
  readonly options: ReportXmlOptions;

  constructor(options: ReportXmlOptions) {
    this.options = options;
  }

  /** `xml` if there is something to say, or if empty tags are wanted. */
  when(present: unknown, xml: string): string {
    return present || this.options.emptyTags ? xml : '';
  }

  group(name: string, content: string[], attributes: Attributes = {}): string {
    return `${xmlElement(name, attributes, `\n${content.join('')}`)}\n`;
  }

  leaf(name: string, text: string, attributes: Attributes = {}): string {
    return `${xmlElement(name, attributes, escapeXml(text))}\n`;
  }

  empty(name: string, attributes: Attributes): string {
    return `${xmlElement(name, attributes)}\n`;
  }

  value(name: string, text = ''): string {
    return this.when(text, this.leaf(name, text));
  }

  personName(name: string, text = ''): string {
    const { alphabetic, ideographic, phonetic } = parsePersonName(text);
    const { prefix, given, middle, family, suffix } = alphabetic ?? ideographic ?? phonetic ?? {};
    const all = { prefix, first: given, middle, last: family, suffix };
    const parts = Object.entries(text === '' || text.includes('^') ? all : { last: family });
    return this.when(
      text,
      this.group(
        name,
        parts.map(([tag, part]) => this.value(tag, part)),
      ),
    );
  }

  codeParts({ value, scheme, version, meaning }: Code): string[] {
    const designator = [this.value('designator', scheme), this.value('version', version)];
    return [
      this.value('value', value),
      this.group('scheme', designator),
      this.value('meaning', meaning),
    ];
  }

  code(name: string, code: Code = NO_CODE): string {
    if (!this.options.codeAttributes) return this.group(name, this.codeParts(code));
    const codVersion = code.version || (this.options.emptyTags ? '' : undefined);
    return this.leaf(name, code.meaning, {
      codValue: code.value,
      codScheme: code.scheme,
      codVersion,
    });
  }

  sopClass(uid: string): string {
    return this.leaf('sopclass', uidName(uid) ?? '', { uid });
  }

  reference(reference: InstanceReference | undefined): string[] {
    if (!reference) return [];
    return [
      this.sopClass(reference.sopClassUid),
      this.empty('instance', { uid: reference.sopInstanceUid }),
    ];
  }
}
