import type { DataSet } from '../data-set/data-set.ts';
import { Tag, UNDEFINED_LENGTH } from '../dictionary/tags.ts';
import { DicomError } from '../errors.ts';
import type { TransferSyntaxInfo } from '../uids/transfer-syntaxes.ts';
import { type ElementHeader, MAX_HEADER_SIZE, readElementHeader } from './element-header.ts';
import type { ParseOptions } from './options.ts';
import { TreeBuilder } from './tree-builder.ts';

/** A value that runs on into later chunks. It has no `parts` if it is being skipped. */
interface OpenValue {
  readonly header: ElementHeader;
  readonly start: number;
  readonly end: number;
  readonly parts: Buffer[] | undefined;
}

const EMPTY = Buffer.alloc(0);

/** After this much bulk data, values are copied so that they keep no chunk of it alive. */
const COPY_AFTER_SKIPPING = 2 ** 20;

/** Cuts a data set that arrives in chunks of any size into headers and values. */
export class PushParser {
  readonly #tree: TreeBuilder;
  readonly #options: ParseOptions;
  #offset: number;
  #partialHeader: Buffer = EMPTY;
  #open: OpenValue | undefined;
  #skipped = 0;
  #stopped = false;

  constructor(
    syntax: TransferSyntaxInfo,
    offset: number,
    options: ParseOptions,
    bulkThreshold?: number,
  ) {
    this.#tree = new TreeBuilder(syntax, options, bulkThreshold);
    this.#options = options;
    this.#offset = offset;
  }

  get dataSet(): DataSet {
    return this.#tree.root;
  }

  get stopped(): boolean {
    return this.#stopped;
  }

  /** How many of the next bytes will not be looked at. */
  get skippable(): number {
    return this.#open && !this.#open.parts ? this.#open.end - this.#offset : 0;
  }

  /** Moves on as if this many skippable bytes had been pushed. */
  skip(count: number): void {
    this.#offset += count;
    this.#finishValue();
  }

  push(chunk: Buffer): void {
    let at = 0;
    while (at < chunk.length && !this.#stopped) {
      at += this.#open ? this.#continueValue(this.#open, chunk, at) : this.#element(chunk, at);
    }
  }

  end(): DataSet {
    if (this.#stopped) return this.dataSet;
    const { openTag } = this.#tree;
    const offset = this.#offset;
    if (this.#open) {
      const { header, start, end } = this.#open;
      throw new DicomError(
        'truncated',
        `the data ends at offset ${offset}, after ${offset - start} of ${end - start} bytes`,
        { tag: header.tag === Tag.Item ? openTag : header.tag, offset: start - header.size },
      );
    }
    if (this.#partialHeader.length > 0) {
      throw new DicomError('truncated', 'the data ends in an element header', {
        tag: openTag,
        offset,
      });
    }
    if (openTag === undefined) return this.dataSet;
    throw new DicomError('truncated', 'the data ends before it does', { tag: openTag, offset });
  }

  /** Reads a header, and its value if the chunk holds it. Returns the bytes used. */
  #element(chunk: Buffer, at: number): number {
    const tree = this.#tree;
    const { assumeImplicitVr, assumeEvenLength } = this.#options;
    const carried = this.#partialHeader.length;
    const bytes = carried
      ? Buffer.concat([this.#partialHeader, chunk.subarray(at, at + MAX_HEADER_SIZE)])
      : chunk;
    const header = readElementHeader(bytes, carried ? 0 : at, tree.syntax, assumeImplicitVr);
    if (!header) {
      this.#partialHeader = Buffer.from(carried ? bytes : chunk.subarray(at));
      return chunk.length - at;
    }
    this.#partialHeader = EMPTY;
    let { length } = header;
    if (assumeEvenLength && length % 2 && length !== UNDEFINED_LENGTH) length++;
    const next = tree.header(header, this.#offset, length);
    const start = this.#offset + header.size;
    const used = header.size - carried;
    this.#offset = start;
    if (next === 'stop') {
      this.#stopped = true;
    } else if (next === 'header') {
      this.#settle();
    } else if (next === 'load' && at + used + length <= chunk.length) {
      const value = length ? chunk.subarray(at + used, at + used + length) : EMPTY;
      tree.value(header, start, this.#skipped > COPY_AFTER_SKIPPING ? Buffer.from(value) : value);
      this.#offset += length;
      this.#settle();
      return used + length;
    } else {
      if (next === 'skip') this.#skipped += length;
      this.#open = { header, start, end: start + length, parts: next === 'load' ? [] : undefined };
      this.#finishValue();
    }
    return used;
  }

  #continueValue(open: OpenValue, chunk: Buffer, at: number): number {
    const count = Math.min(open.end - this.#offset, chunk.length - at);
    open.parts?.push(chunk.subarray(at, at + count));
    this.skip(count);
    return count;
  }

  #finishValue(): void {
    const open = this.#open;
    if (!open || this.#offset < open.end) return;
    this.#open = undefined;
    if (open.parts) this.#tree.value(open.header, open.start, Buffer.concat(open.parts));
    this.#settle();
  }

  #settle(): void {
    this.#tree.reach(this.#offset);
    this.#stopped = this.#tree.complete;
  }
}
