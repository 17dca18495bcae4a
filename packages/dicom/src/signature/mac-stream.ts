// The bytes that a signature covers: PS3.3 section C.12.1.1.3.1.

import { bytesIn, declaredCharacterSet } from '../data-set/convert-text.ts';
import type { DataSet } from '../data-set/data-set.ts';
import type { DataElement } from '../data-set/element.ts';
import { vrOf } from '../dictionary/lookup.ts';
import { groupOf, isGroupLength, Tag } from '../dictionary/tags.ts';
import { type Vr, vrInfo } from '../dictionary/vr.ts';
import { type BulkOrigin, streamParts } from '../stream/range-reader.ts';
import type { CharacterSet } from '../text/character-set.ts';
import { BytePlan, type Part } from '../write/byte-plan.ts';
import { MAX_SHORT_LENGTH } from '../write/encoder.ts';
import { inMemory } from '../write/write.ts';
import { leastPadded } from './padding.ts';

export function isSignableTag(tag: number): boolean {
  return !(
    isGroupLength(tag) ||
    tag <= Tag.LengthToEnd ||
    groupOf(tag) === groupOf(Tag.DigitalSignaturesSequence) ||
    tag === Tag.MACParametersSequence ||
    tag === Tag.DataSetTrailingPadding
  );
}

const overflows = (vr: Vr, length: number) => length > MAX_SHORT_LENGTH && !vrInfo[vr].longLength;

const isUnknown = ({ vr }: DataElement) => vr === 'UN';
const isTooLong = (one: DataElement) => one.kind === 'value' && overflows(one.vr, one.bytes.length);

function holds(element: DataElement, test: (element: DataElement) => boolean): boolean {
  if (test(element)) return true;
  if (element.kind !== 'sequence') return false;
  return element.items.some((item) => item.elements.some((inner) => holds(inner, test)));
}

/** UN cannot be signed, since another reader may know its VR and hash other bytes. */
export function isSignable(element: DataElement): boolean {
  return isSignableTag(element.tag) && !holds(element, isUnknown);
}

/** Whether it stays signable in explicit VR, where a value too long for its VR becomes UN. */
export function fitsExplicitVr(element: DataElement): boolean {
  return !holds(element, isTooLong);
}

/** In tag order, and with the first of any repeated tag, as other readers hold a faulty set. */
export function orderedElements(dataSet: DataSet): DataElement[] {
  const { elements } = dataSet;
  if (elements.every(({ tag }, at) => at === 0 || tag > (elements[at - 1]?.tag ?? 0)))
    return [...elements];
  return elements
    .toSorted((left, right) => left.tag - right.tag)
    .filter((element, index, all) => element.tag !== all[index - 1]?.tag);
}

/** An element of an item that may be US or SS, and is SS only by a Pixel Representation outside it. */
function isSignedByInheritance({ tag, vr }: DataElement, item: DataSet): boolean {
  return vr === 'SS' && vrOf(tag) === 'US' && !item.has(Tag.PixelRepresentation);
}

/** Whether readers of implicit VR disagree on one of its VRs, and so on the bytes to hash. */
export function hasDisputedVr(dataSet: DataSet): boolean {
  for (const [element, owner] of dataSet.walk()) {
    if (owner !== dataSet && isSignedByInheritance(element, owner)) return true;
  }
  return false;
}

export interface MacForm {
  /** Fragments have a length, as in DCMTK before 3.5.4. */
  readonly legacy?: boolean | undefined;
  /** Values are hashed with whatever padding they have. */
  readonly literal?: boolean;
  /** Inside items, US or SS is US, as DCMTK takes it in implicit VR. */
  readonly nestedUnsigned?: boolean | undefined;
}

class MacWriter {
  readonly plan = new BytePlan();
  readonly #form: MacForm;

  constructor(form: MacForm) {
    this.#form = form;
  }

  element(element: DataElement, characterSet: CharacterSet): void {
    const { plan } = this;
    plan.tag(element.tag);
    if (element.kind === 'value') {
      const encoded = bytesIn(element, characterSet);
      const bytes = this.#form.literal ? encoded : leastPadded(encoded, element.vr);
      this.#vrAndLength(element.vr, bytes.length);
      plan.add(bytes);
    } else if (element.kind === 'sequence') {
      this.#vr('SQ');
      for (const item of element.items) this.#item(item, declaredCharacterSet(item, characterSet));
      plan.tag(Tag.SequenceDelimitationItem);
    } else if (element.fragments) {
      this.#vr('OB');
      for (const fragment of element.fragments) {
        plan.tag(Tag.Item);
        if (this.#form.legacy) plan.uint32(fragment.length + (fragment.length % 2));
        this.#evenPart(Buffer.isBuffer(fragment) ? fragment : { ...fragment, swap: 1 });
      }
      plan.tag(Tag.SequenceDelimitationItem);
    } else if (element.kind === 'bulk') {
      const { vr, offset, length, bigEndian } = element;
      this.#vrAndLength(vr, length + (length % 2));
      this.#evenPart({ offset, length, swap: bigEndian ? vrInfo[vr].wordSize : 1 });
    }
  }

  #item(item: DataSet, characterSet: CharacterSet): void {
    this.plan.tag(Tag.Item);
    for (const element of orderedElements(item)) {
      const asUnsigned = this.#form.nestedUnsigned && isSignedByInheritance(element, item);
      if (isSignableTag(element.tag))
        this.element(asUnsigned ? { ...element, vr: 'US' } : element, characterSet);
    }
  }

  #evenPart(part: Part): void {
    this.plan.add(part);
    if (part.length % 2) this.plan.add(Buffer.alloc(1));
  }

  #vr(vr: Vr): void {
    this.plan.vr(vr);
    if (vrInfo[vr].longLength) this.plan.uint16(0);
  }

  #vrAndLength(own: Vr, length: number): void {
    const vr = overflows(own, length) ? 'UN' : own;
    this.#vr(vr);
    if (vrInfo[vr].longLength) this.plan.uint32(length);
    else this.plan.uint16(length);
  }
}

const outsideSignature = [
  Tag.CertificateOfSigner,
  Tag.Signature,
  Tag.CertifiedTimestampType,
  Tag.CertifiedTimestamp,
];

/** The signed elements, then the signature's own item. */
export function macParts(
  elements: readonly DataElement[],
  signatureItem: DataSet,
  characterSet: CharacterSet,
  form: MacForm = {},
): Part[] {
  const writer = new MacWriter(form);
  const own = orderedElements(signatureItem).filter(
    ({ tag }) => isSignableTag(tag) && !outsideSignature.includes(tag),
  );
  for (const element of [...elements, ...own]) writer.element(element, characterSet);
  return writer.plan.finish();
}

/** Feeds the parts to a hash. `origin` is needed if bulk values were left in their source. */
export async function feed(
  sink: { update(bytes: Buffer): unknown },
  parts: readonly Part[],
  origin?: BulkOrigin,
): Promise<void> {
  const chunks = origin ? streamParts(parts, origin) : parts.map(inMemory);
  for await (const chunk of chunks) sink.update(chunk);
}
