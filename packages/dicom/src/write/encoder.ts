import { bytesIn, declaredCharacterSet } from '../data-set/convert-text.ts';
import type { DataSet } from '../data-set/data-set.ts';
import { type DataElement, type SequenceElement, swapBytes } from '../data-set/element.ts';
import { padded } from '../data-set/encode-value.ts';
import { groupOf, isGroupLength, Tag, tagOf, UNDEFINED_LENGTH } from '../dictionary/tags.ts';
import { type Vr, vrInfo } from '../dictionary/vr.ts';
import { DicomError } from '../errors.ts';
import { mayBeFutureVr } from '../read/element-header.ts';
import type { CharacterSet } from '../text/character-set.ts';
import { encodingOf, TransferSyntax, type TransferSyntaxInfo } from '../uids/transfer-syntaxes.ts';
import type { BytePlan } from './byte-plan.ts';
import type { EncodeOptions } from './options.ts';

export const MAX_SHORT_LENGTH = 0xffff;
const vrsAfter1993 = new Set<Vr>(['UN', 'UT', 'UC', 'UR', 'OF', 'OD', 'OL', 'OV', 'SV', 'UV']);

type Header = Pick<DataElement, 'tag' | 'vr' | 'nonStandardVr'>;

/** Lays out data sets in one transfer syntax (PS3.5 section 7). */
export class Encoder {
  readonly #plan: BytePlan;
  readonly #syntax: TransferSyntaxInfo;
  readonly #options: EncodeOptions;

  constructor(plan: BytePlan, syntax: TransferSyntaxInfo, options: EncodeOptions) {
    this.#plan = plan;
    this.#syntax = syntax;
    this.#options = options;
  }

  dataSet(dataSet: DataSet, inherited: CharacterSet, level: 'file' | 'item'): void {
    const plan = this.#plan;
    const { groupLengths, padding = 'keep' } = this.#options;
    const characterSet = declaredCharacterSet(dataSet, inherited);
    const start = level === 'file' ? 0 : plan.length;
    let group = -1;
    let endGroup: (() => void) | undefined;
    for (const element of dataSet.elements) {
      const { tag } = element;
      const isPadding = tag === Tag.DataSetTrailingPadding;
      if (isPadding && padding !== 'keep') continue;
      if (groupLengths && groupOf(tag) !== group) {
        endGroup?.();
        group = groupOf(tag);
        const wanted = groupLengths === 'create' ? !isPadding : isGroupLength(tag);
        endGroup = wanted && groupLengths !== 'remove' ? this.#groupLength(group) : undefined;
      }
      if (!groupLengths || !isGroupLength(tag)) this.#element(element, characterSet);
    }
    endGroup?.();
    if (typeof padding === 'object') this.#pad(plan.length - start, padding[level]);
  }

  #groupLength(group: number): () => void {
    this.#header({ tag: tagOf(group, 0), vr: 'UL' }, 4);
    const fill = this.#plan.laterUint32(this.#syntax.bigEndian);
    const start = this.#plan.length;
    return () => fill(Math.min(this.#plan.length - start, UNDEFINED_LENGTH));
  }

  #pad(length: number, multiple: number): void {
    if (multiple === 0 || length % multiple === 0) return;
    const headerSize = this.#syntax.explicitVr ? 12 : 8;
    let missing = multiple - (length % multiple);
    while (missing < headerSize) missing += multiple;
    this.#header({ tag: Tag.DataSetTrailingPadding, vr: 'OB' }, missing - headerSize);
    this.#plan.add(Buffer.alloc(missing - headerSize));
  }

  #element(given: DataElement, characterSet: CharacterSet): void {
    // Implicit VR has only OW for pixels, which matters where their byte order is swapped.
    const asWords = given.tag === Tag.PixelData && !this.#syntax.explicitVr;
    const element: DataElement = asWords ? { ...given, vr: 'OW' } : given;
    const plan = this.#plan;
    const { bigEndian, bigEndianPixels } = this.#syntax;
    const { padOddValues } = this.#options;
    const big = bigEndian || (bigEndianPixels && element.tag === Tag.PixelData);
    if (element.kind === 'value') {
      const encoded = bytesIn(element, characterSet);
      const bytes = padOddValues ? padded(encoded, element.vr) : encoded;
      const { wordSize } = vrInfo[this.#header(element, bytes.length)];
      plan.add(big && wordSize > 1 ? swapBytes(bytes, wordSize) : bytes);
    } else if (element.kind === 'sequence') {
      this.#sequence(element, characterSet);
    } else if (element.kind === 'fragments') {
      this.#header(element, UNDEFINED_LENGTH);
      for (const fragment of element.fragments) {
        const bytes = padOddValues ? padded(fragment, 'OB') : fragment;
        this.#marker(Tag.Item, bytes.length);
        plan.add(bytes);
      }
      this.#marker(Tag.SequenceDelimitationItem, 0);
    } else {
      const { offset, length, fragments } = element;
      const padding = padOddValues && !fragments ? length % 2 : 0;
      this.#header(element, fragments ? UNDEFINED_LENGTH : length + padding);
      const swap = !fragments && big !== element.bigEndian ? vrInfo[element.vr].wordSize : 1;
      plan.add({ offset, length, swap });
      plan.add(Buffer.alloc(padding));
    }
  }

  #sequence(element: SequenceElement, characterSet: CharacterSet): void {
    const { tag, items } = element;
    const { lengths = 'keep' } = this.#options;
    const delimited = (own: boolean) => (lengths === 'keep' ? own : lengths === 'undefined');
    // Only an undefined length shows that a UN element holds items, so a forced form makes it SQ.
    const vr = lengths === 'keep' ? element.vr : 'SQ';
    const implicit = encodingOf(TransferSyntax.ImplicitVRLittleEndian);
    const inner = vr === 'UN' ? new Encoder(this.#plan, implicit, this.#options) : this;
    this.#plan.tag(tag, this.#syntax.bigEndian);
    if (this.#syntax.explicitVr) {
      this.#plan.vr(vr);
      this.#plan.uint16(0);
    }
    const endSequence = this.#begin(tag, delimited(element.undefinedLength));
    for (const item of items) {
      this.#plan.tag(Tag.Item, inner.#syntax.bigEndian);
      const endItem = inner.#begin(tag, delimited(item.undefinedLength));
      inner.dataSet(item, characterSet, 'item');
      if (endItem()) inner.#marker(Tag.ItemDelimitationItem, 0);
    }
    if (endSequence()) inner.#marker(Tag.SequenceDelimitationItem, 0);
  }

  /** Begins a length. The function returned ends it, and tells whether a delimiter must follow. */
  #begin(tag: number, delimited: boolean): () => boolean {
    const fill = this.#plan.laterUint32(this.#syntax.bigEndian);
    const start = this.#plan.length;
    return () => {
      const length = this.#plan.length - start;
      const oversized = !delimited && length >= UNDEFINED_LENGTH;
      if (oversized && this.#options.refuseOversized) {
        throw new DicomError('limit', 'it is too long for a defined length', { tag });
      }
      fill(delimited || oversized ? UNDEFINED_LENGTH : length);
      return delimited || oversized;
    };
  }

  #marker(tag: number, length: number): void {
    this.#plan.tag(tag, this.#syntax.bigEndian);
    this.#plan.uint32(length, this.#syntax.bigEndian);
  }

  /** Returns the VR that the value must be encoded for. */
  #header({ tag, vr: own, nonStandardVr }: Header, length: number): Vr {
    const plan = this.#plan;
    const { explicitVr, bigEndian } = this.#syntax;
    if (!explicitVr) {
      this.#marker(tag, length);
      return own;
    }
    // PS3.5 section 6.2.2: a value too long for a 16-bit length is sent as UN.
    const fitting = !vrInfo[own].longLength && length > MAX_SHORT_LENGTH ? 'UN' : own;
    const vr = this.#options.only1993Vrs && vrsAfter1993.has(fitting) ? 'OB' : fitting;
    const code = vr === 'UN' && length <= MAX_SHORT_LENGTH ? nonStandardVr : undefined;
    plan.tag(tag, bigEndian);
    if (code === undefined) plan.vr(vr);
    else plan.uint16(code, true);
    if (code === undefined ? vrInfo[vr].longLength : mayBeFutureVr(code)) {
      plan.uint16(0);
      plan.uint32(length, bigEndian);
    } else {
      plan.uint16(length, bigEndian);
    }
    return vr;
  }
}
