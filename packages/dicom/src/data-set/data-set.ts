import { vrOf } from '../dictionary/lookup.ts';
import { creatorTagOf, isKeyword, type Keyword, Tag } from '../dictionary/tags.ts';
import type { Vr } from '../dictionary/vr.ts';
import { DicomError } from '../errors.ts';
import { numbersOf, stringsOf } from './decode-value.ts';
import type { DataElement } from './element.ts';
import { type Scalar, valueElement } from './encode-value.ts';

type Item = DataSet | Attributes;

/** `null`, `''` and `[]` all make an element of zero length. */
export type Value = Scalar | Uint8Array | null | readonly Scalar[] | readonly Item[];

/** Values by keyword. One that is `undefined` is left out. */
export type Attributes = { readonly [K in Keyword]?: Value | undefined };

const isItem = (value: Scalar | Item): value is Item => typeof value === 'object';
const isScalar = (value: Scalar | Item): value is Scalar => typeof value !== 'object';

/** Elements in the order in which they were read. Values are decoded only when asked for. */
export class DataSet implements Iterable<DataElement> {
  #elements: DataElement[] = [];
  #sorted = true;
  #modified = false;
  /** The transfer syntax that it was read in. */
  transferSyntax: string | undefined;
  /** As an item: whether it has undefined length. */
  undefinedLength = false;
  /** As an item that was read: where its item tag was, and its defined length. */
  offset: number | undefined;
  length: number | undefined;

  /** `DataSet.of({ PatientID: '1', ReferencedStudySequence: [{ ... }] })` */
  static of(attributes: Attributes): DataSet {
    return new DataSet().assign(attributes);
  }

  static from(elements: Iterable<DataElement>): DataSet {
    const dataSet = new DataSet();
    for (const element of elements) dataSet.put(element);
    return dataSet;
  }

  get size(): number {
    return this.#elements.length;
  }

  get elements(): readonly DataElement[] {
    return this.#elements;
  }

  /** Whether an element was set or deleted, at any depth, since it was read. */
  get modified(): boolean {
    return (
      this.#modified ||
      this.#elements.some((one) => one.kind === 'sequence' && one.items.some((i) => i.modified))
    );
  }

  [Symbol.iterator](): Iterator<DataElement> {
    return this.#elements.values();
  }

  /** The position of the tag, or where it belongs. */
  #position(tag: number): number {
    const elements = this.#elements;
    if (!this.#sorted) {
      const found = elements.findIndex((element) => element.tag === tag);
      return found >= 0 ? found : elements.findLastIndex((element) => element.tag < tag) + 1;
    }
    let low = 0;
    let high = elements.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((elements[middle]?.tag ?? 0) < tag) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The element; the first one, if a faulty sender repeated the tag. */
  get(tag: number): DataElement | undefined {
    const element = this.#elements[this.#position(tag)];
    return element?.tag === tag ? element : undefined;
  }

  has(tag: number): boolean {
    return this.get(tag) !== undefined;
  }

  /** All values without padding; none if the element is missing or empty. */
  strings(tag: number): string[] {
    const element = this.get(tag);
    return element?.kind === 'value' ? stringsOf(element) : [];
  }

  /** The first value; undefined if it is missing or empty. */
  string(tag: number): string | undefined {
    return this.strings(tag)[0] || undefined;
  }

  /** All values joined by backslashes; undefined if the element is missing or empty. */
  text(tag: number): string | undefined {
    return this.strings(tag).join('\\') || undefined;
  }

  numbers(tag: number): number[] {
    const element = this.get(tag);
    return element?.kind === 'value' ? numbersOf(element) : [];
  }

  /** The first value; undefined if it is missing, empty or no number. */
  number(tag: number): number | undefined {
    const [first] = this.numbers(tag);
    return Number.isNaN(first) ? undefined : first;
  }

  /** The little-endian value with its padding; undefined if it is missing or not in memory. */
  bytes(tag: number): Buffer | undefined {
    const element = this.get(tag);
    return element?.kind === 'value' ? element.bytes : undefined;
  }

  items(tag: number): readonly DataSet[] {
    const element = this.get(tag);
    return element?.kind === 'sequence' ? element.items : [];
  }

  item(tag: number): DataSet | undefined {
    return this.items(tag)[0];
  }

  /** Encapsulated pixel data in memory, beginning with the Basic Offset Table. */
  fragments(tag: number = Tag.PixelData): readonly Buffer[] | undefined {
    const element = this.get(tag);
    return element?.kind === 'fragments' ? element.fragments : undefined;
  }

  privateCreator(tag: number): string | undefined {
    const creator = creatorTagOf(tag);
    return creator === undefined ? undefined : this.string(creator);
  }

  /** Adds or replaces an element. The VR defaults to the dictionary's. */
  set(tag: number, value: Value | undefined, vr: Vr = vrOf(tag)): this {
    if (value instanceof Uint8Array && vr !== 'SQ') return this.put(valueElement(tag, vr, value));
    const given = value === null || value === undefined || value === '' ? [] : value;
    const values: (Scalar | Item)[] = typeof given === 'object' ? [...given] : [given];
    if (vr !== 'SQ' && values.every(isScalar)) return this.put(valueElement(tag, vr, values));
    if ((vr !== 'SQ' && vr !== 'UN') || !values.every(isItem)) {
      throw new DicomError('value', `the value is not a valid ${vr}`, { tag });
    }
    const items = values.map((item) => (item instanceof DataSet ? item : DataSet.of(item)));
    return this.put({ kind: 'sequence', tag, vr: 'SQ', items, undefinedLength: false });
  }

  assign(attributes: Attributes): this {
    for (const [keyword, value] of Object.entries(attributes)) {
      if (!isKeyword(keyword)) throw new DicomError('value', `${keyword} is not a DICOM keyword`);
      if (value !== undefined) this.set(Tag[keyword], value);
    }
    return this;
  }

  addItem(tag: number, item: Item): this {
    return this.set(tag, [...this.items(tag), item], 'SQ');
  }

  /** Sets encapsulated pixel data. The first fragment is the Basic Offset Table. */
  setFragments(tag: number, fragments: readonly Buffer[]): this {
    return this.put({ kind: 'fragments', tag, vr: 'OB', fragments: [...fragments] });
  }

  /** Adds or replaces an element, which may come from a data set in another character set. */
  put(element: DataElement): this {
    if (!this.#sorted) this.delete(element.tag);
    const elements = this.#elements;
    const position = this.#position(element.tag);
    if (position === elements.length) elements.push(element);
    else elements.splice(position, elements[position]?.tag === element.tag ? 1 : 0, element);
    this.#modified = true;
    return this;
  }

  /** Adds an element at the end even if it is out of order, as a reader must. */
  append(element: DataElement): void {
    const last = this.#elements.at(-1);
    if (last && last.tag >= element.tag) this.#sorted = false;
    this.#elements.push(element);
  }

  delete(tag: number): boolean {
    if (!this.has(tag)) return false;
    this.#elements = this.#elements.filter((element) => element.tag !== tag);
    this.#modified = true;
    return true;
  }

  /** A copy that can be changed at any depth. Values are shared, not copied. */
  clone(): DataSet {
    const copy = Object.assign(new DataSet(), this);
    copy.#sorted = this.#sorted;
    copy.#modified = this.#modified;
    copy.#elements = this.#elements.map((element) =>
      element.kind === 'sequence'
        ? { ...element, items: element.items.map((item) => item.clone()) }
        : element,
    );
    return copy;
  }

  /** Every element at every depth, with the data set that holds it. */
  *walk(): Generator<[element: DataElement, owner: DataSet]> {
    for (const element of this.#elements) {
      yield [element, this];
      if (element.kind === 'sequence') for (const item of element.items) yield* item.walk();
    }
  }
}
