import type { DataSet } from '../data-set/data-set.ts';
import type { DataElement } from '../data-set/element.ts';
import { describeTag } from '../dictionary/lookup.ts';
import { Tag } from '../dictionary/tags.ts';
import { vrInfo } from '../dictionary/vr.ts';
import { isPlainAscii } from '../text/character-set.ts';
import { fitsVr } from '../values/vr-forms.ts';
import type { Code, InstanceReference } from './model.ts';

export interface Fault {
  /** `missing`: something is not there at all. `invalid`: it is, but with a wrong value. */
  kind: 'missing' | 'invalid';
  message: string;
}

function isSound(element: DataElement, value: string): boolean {
  if (element.kind !== 'value') return false;
  if (!vrInfo[element.vr].localized) return fitsVr(element.vr, value);
  return element.characterSet.term !== '' || isPlainAscii(element.bytes);
}

/** Reads the attributes of one content item, and notes what is wrong with them. */
export class ItemFields {
  readonly dataSet: DataSet;
  readonly faults: Fault[];
  readonly #checkVr: boolean;

  constructor(dataSet: DataSet, checkVr: boolean, faults: Fault[] = []) {
    this.dataSet = dataSet;
    this.faults = faults;
    this.#checkVr = checkVr;
  }

  missing(tag: number): void {
    this.faults.push({ kind: 'missing', message: `${describeTag(tag)} is missing` });
  }

  invalid(tag: number, problem: string): void {
    this.faults.push({ kind: 'invalid', message: `${describeTag(tag)} ${problem}` });
  }

  optional(tag: number): string {
    return this.dataSet.string(tag) ?? '';
  }

  required(tag: number): string {
    const element = this.dataSet.get(tag);
    const [value = '', ...more] = this.dataSet.strings(tag);
    if (!element) this.missing(tag);
    else if (value === '') this.invalid(tag, 'is empty');
    else if (more.length > 0) this.invalid(tag, 'has more than one value');
    else if (this.#checkVr && !isSound(element, value)) {
      this.invalid(tag, `is not a valid ${element.vr} in the declared character set`);
    }
    return value;
  }

  /** A value from a fixed list; empty if it is another. */
  choice(tag: number, choices: readonly string[]): string {
    const value = this.required(tag);
    if (choices.includes(value)) return value;
    if (value) this.invalid(tag, `is none of ${choices.join(', ')}`);
    return '';
  }

  /** The first item of a sequence. */
  item(tag: number, required = false): ItemFields | undefined {
    const item = this.dataSet.item(tag);
    if (item) return new ItemFields(item, this.#checkVr, this.faults);
    if (required && this.dataSet.has(tag)) this.invalid(tag, 'is empty');
    else if (required) this.missing(tag);
    return undefined;
  }

  code(tag: number, required = false): Code | undefined {
    const item = this.item(tag, required);
    if (!item) return undefined;
    const valueTag = [Tag.LongCodeValue, Tag.URNCodeValue].find((one) => item.dataSet.has(one));
    const { CodingSchemeDesignator: schemeTag } = Tag;
    return {
      value: item.required(valueTag ?? Tag.CodeValue),
      scheme: valueTag === Tag.URNCodeValue ? item.optional(schemeTag) : item.required(schemeTag),
      version: item.optional(Tag.CodingSchemeVersion),
      meaning: item.required(Tag.CodeMeaning),
      enhanced: item.dataSet.has(Tag.ContextIdentifier) || item.dataSet.has(Tag.ContextUID),
    };
  }

  reference(): InstanceReference {
    return {
      sopClassUid: this.required(Tag.ReferencedSOPClassUID),
      sopInstanceUid: this.required(Tag.ReferencedSOPInstanceUID),
    };
  }
}

/** The code in the first item of a sequence, whatever its faults. */
export const codeIn = (dataSet: DataSet, tag: number): Code | undefined =>
  new ItemFields(dataSet, false).code(tag);
