import { DataSet } from '../data-set/data-set.ts';
import { stringsOf } from '../data-set/decode-value.ts';
import { swapBytes } from '../data-set/element.ts';
import { groupOf, Tag, UNDEFINED_LENGTH } from '../dictionary/tags.ts';
import { type Vr, vrInfo } from '../dictionary/vr.ts';
import { DicomError, type DicomErrorCode } from '../errors.ts';
import { characterSetOf } from '../text/character-set.ts';
import { encodingOf, TransferSyntax, type TransferSyntaxInfo } from '../uids/transfer-syntaxes.ts';
import { DELIMITER_GROUP, type ElementHeader, resolveVr } from './element-header.ts';
import { type Frame, rootFrame } from './frame.ts';
import { defaultLimits, type Limits, type ParseOptions } from './options.ts';

/** What the caller does with the bytes after a header. */
export type Next = 'header' | 'load' | 'skip' | 'stop';

const pixelTags = [Tag.PixelData, Tag.FloatPixelData, Tag.DoubleFloatPixelData];
const SIGNATURE_GROUP = groupOf(Tag.Signature);
/** Faulty writers misplace a few elements; a run of zeros reads as no end of them. */
const MAX_MISPLACED = 16_384;

/** Checks the order of element headers against PS3.5 section 7, and builds the data set. */
export class TreeBuilder {
  readonly root = new DataSet();
  readonly #options: ParseOptions;
  readonly #limits: Limits;
  readonly #bulkThreshold: number | undefined;
  #frame: Frame;
  #count = 0;
  #loaded = 0;
  #misplaced = 0;
  #vr: Vr = 'UN';

  constructor(syntax: TransferSyntaxInfo, options: ParseOptions, bulkThreshold?: number) {
    this.#options = options;
    this.#limits = { ...defaultLimits, ...options.limits };
    this.#bulkThreshold = bulkThreshold;
    this.root.transferSyntax = syntax.uid;
    this.#frame = rootFrame(this.root, syntax);
  }

  get syntax(): TransferSyntaxInfo {
    return this.#frame.syntax;
  }

  /** The innermost element that is still open. */
  get openTag(): number | undefined {
    return this.#frame.tag;
  }

  /** Whether the element to stop after has been read whole. */
  get complete(): boolean {
    const { stopAfter } = this.#options;
    return stopAfter !== undefined && !this.#frame.parent && this.root.has(stopAfter);
  }

  /** Closes whatever ends at this offset. */
  reach(offset: number): void {
    while (this.#frame.end === offset) this.#close(offset);
  }

  /** Takes the header that begins at `offset`; `length` is that of its value. */
  header(header: ElementHeader, offset: number, length: number): Next {
    const { tag } = header;
    const frame = this.#frame;
    if (!frame.parent && tag > (this.#options.stopAfter ?? Infinity)) return 'stop';
    const start = offset + header.size;
    const delimiter = tag === Tag.ItemDelimitationItem || tag === Tag.SequenceDelimitationItem;
    // An item that claims too much ends with its sequence; its elements are still checked.
    const unchecked = delimiter || length === UNDEFINED_LENGTH || frame.kind === 'sequence';
    if (start + (unchecked ? 0 : length) > frame.bound) {
      this.#fail('malformed', 'it runs past the end of its item or sequence', tag, offset);
    }
    if (delimiter) return this.#delimiter(tag, offset, start);
    if (++this.#count > this.#limits.maxElements) this.#exceeded('maxElements', tag, offset);
    if (frame.kind === 'dataSet') return this.#element(header, offset, length);
    if (tag !== Tag.Item) this.#fail('malformed', 'an item was expected', frame.tag, offset);
    if (frame.kind === 'fragments') return this.#fragment(offset, start, length);
    const item = new DataSet();
    item.transferSyntax = frame.syntax.uid;
    item.offset = offset;
    item.undefinedLength = length === UNDEFINED_LENGTH;
    item.length = item.undefinedLength ? undefined : length;
    frame.items.push(item);
    this.#open('dataSet', frame.tag, start, length, frame.syntax, item);
    return 'header';
  }

  /** Takes the value that `header` asked to load. */
  value({ tag, vr: wireVr, nonStandardVr }: ElementHeader, offset: number, raw: Buffer): void {
    const frame = this.#frame;
    if (frame.kind === 'fragments') {
      frame.fragments.push(raw);
      return;
    }
    const vr = this.#vr;
    const swap = wireVr !== 'UN' && this.#isBigEndian(tag);
    const bytes = swap ? swapBytes(raw, vrInfo[vr].wordSize) : raw;
    const { characterSet, dataSet } = frame;
    const element = { kind: 'value', tag, vr, bytes, characterSet, offset, nonStandardVr } as const;
    dataSet.append(element);
    if (tag === Tag.SpecificCharacterSet) frame.characterSet = characterSetOf(stringsOf(element));
    else if (tag === Tag.PixelRepresentation) frame.signed = bytes[0] === 1;
  }

  #element(header: ElementHeader, offset: number, length: number): Next {
    const { tag, nonStandardVr } = header;
    const { dataSet, syntax, signed, parent } = this.#frame;
    const start = offset + header.size;
    if (groupOf(tag) === DELIMITER_GROUP) {
      this.#fail('malformed', 'an item is outside any sequence', tag, offset);
    }
    const misplaced = tag <= (dataSet.elements.at(-1)?.tag ?? -1);
    if (misplaced && ++this.#misplaced > MAX_MISPLACED) {
      this.#fail('malformed', `over ${MAX_MISPLACED} elements are out of order`, tag, offset);
    }
    const vr = resolveVr(header, dataSet, signed, this.#options);
    this.#vr = vr;
    if (length === UNDEFINED_LENGTH && tag === Tag.PixelData) {
      const fragments = this.#open('fragments', tag, start, length, syntax, dataSet).fragments;
      if (this.#bulkThreshold !== undefined) return 'header';
      dataSet.append({ kind: 'fragments', tag, vr, fragments, offset: start });
      return 'header';
    }
    if (vr === 'SQ' || length === UNDEFINED_LENGTH) return this.#sequence(header, offset, length);
    if (tag === Tag.PixelData && !parent && syntax.encapsulated) {
      if (this.#options.requireEncapsulation) {
        this.#fail('malformed', `${syntax.name} needs encapsulated pixel data`, tag, offset);
      }
    }
    if (length > this.#limits.maxValueLength) this.#exceeded('maxValueLength', tag, offset);
    if (this.#bulkThreshold === undefined) return 'load';
    const large = length > this.#bulkThreshold && groupOf(tag) !== SIGNATURE_GROUP;
    if (vrInfo[vr].type === 'binary' && (large || (!parent && length && pixelTags.includes(tag)))) {
      const bigEndian = this.#isBigEndian(tag);
      dataSet.append({ kind: 'bulk', tag, vr, offset: start, length, bigEndian, nonStandardVr });
      return 'skip';
    }
    this.#loaded += length;
    if (this.#loaded > this.#limits.maxHeaderBytes) this.#exceeded('maxHeaderBytes', tag, offset);
    return 'load';
  }

  #sequence({ tag, vr: wireVr, size }: ElementHeader, at: number, length: number): Next {
    const { dataSet, syntax, depth } = this.#frame;
    const vr = this.#vr === 'UN' && this.#options.explicitUnSequences ? 'SQ' : this.#vr;
    if (vr !== 'SQ' && vr !== 'UN') {
      this.#fail('malformed', `${vr} cannot have an undefined length`, tag, at);
    }
    if (depth >= this.#limits.maxDepth) this.#exceeded('maxDepth', tag, at);
    const undefinedLength = length === UNDEFINED_LENGTH;
    const implicit = vr === 'UN' || (wireVr === 'UN' && !undefinedLength);
    const inner = implicit ? encodingOf(TransferSyntax.ImplicitVRLittleEndian) : syntax;
    const offset = at + size;
    const { items } = this.#open('sequence', tag, offset, length, inner, dataSet);
    const defined = undefinedLength ? undefined : length;
    dataSet.append({ kind: 'sequence', tag, vr, items, undefinedLength, length: defined, offset });
    return 'header';
  }

  #fragment(offset: number, start: number, length: number): Next {
    const { tag, ranges } = this.#frame;
    if (length === UNDEFINED_LENGTH) {
      this.#fail('malformed', 'a fragment has undefined length', tag, offset);
    }
    if (length > this.#limits.maxValueLength) this.#exceeded('maxValueLength', tag, offset);
    if (this.#bulkThreshold === undefined) return 'load';
    ranges.push({ offset: start, length });
    return 'skip';
  }

  #delimiter(tag: number, offset: number, end: number): Next {
    const frame = this.#frame;
    const fits = (tag === Tag.ItemDelimitationItem) === (frame.kind === 'dataSet');
    if (frame.parent && frame.end === Infinity && (fits || this.#options.replaceWrongDelimiters)) {
      this.#close(end);
    } else if (!fits || frame.end !== end) {
      // Some writers count a needless delimiter into a defined length; only that is let through.
      this.#fail('malformed', 'it ends nothing that is open', tag, offset);
    }
    return 'header';
  }

  #open(
    kind: Frame['kind'],
    tag: number | undefined,
    start: number,
    length: number,
    syntax: TransferSyntaxInfo,
    dataSet: DataSet,
  ): Frame {
    const parent = this.#frame;
    const end = length === UNDEFINED_LENGTH ? Infinity : Math.min(start + length, parent.bound);
    this.#frame = {
      kind,
      parent,
      tag,
      vr: this.#vr,
      start,
      end,
      bound: Math.min(end, parent.bound),
      depth: parent.depth + (kind === 'sequence' ? 1 : 0),
      syntax,
      dataSet,
      items: [],
      fragments: [],
      ranges: [],
      characterSet: parent.characterSet,
      signed: parent.signed,
    };
    return this.#frame;
  }

  #close(end: number): void {
    const { kind, dataSet, vr, start: offset, ranges: fragments, parent } = this.#frame;
    if (kind === 'fragments' && this.#bulkThreshold !== undefined) {
      const range = { offset, length: end - offset, bigEndian: false };
      dataSet.append({ kind: 'bulk', tag: Tag.PixelData, vr, ...range, fragments });
    }
    if (parent) this.#frame = parent;
  }

  #isBigEndian(tag: number): boolean {
    const { syntax } = this.#frame;
    return syntax.bigEndian || (syntax.bigEndianPixels && tag === Tag.PixelData);
  }

  #exceeded(limit: keyof Limits, tag: number | undefined, offset: number): never {
    this.#fail('limit', `the limit ${limit} (${this.#limits[limit]}) is exceeded`, tag, offset);
  }

  #fail(code: DicomErrorCode, problem: string, tag: number | undefined, offset: number): never {
    throw new DicomError(code, problem, { tag, offset });
  }
}
