import { Tag } from '../dictionary/tags.ts';
import { vrInfo } from '../dictionary/vr.ts';
import { DicomError } from '../errors.ts';
import {
  type CharacterSet,
  characterSetOf,
  isPlainAscii,
  type Unmappable,
} from '../text/character-set.ts';
import type { DataSet } from './data-set.ts';
import type { DataElement, ValueElement } from './element.ts';
import { padded } from './encode-value.ts';

/** The character set that a data set declares, or else the one that it inherits. */
export function declaredCharacterSet(dataSet: DataSet, inherited: CharacterSet): CharacterSet {
  if (!dataSet.has(Tag.SpecificCharacterSet)) return inherited;
  return characterSetOf(dataSet.strings(Tag.SpecificCharacterSet));
}

function needsTranscoding(element: DataElement, target: CharacterSet): boolean {
  return (
    element.kind === 'value' &&
    element.characterSet.term !== target.term &&
    vrInfo[element.vr].localized &&
    !isPlainAscii(element.bytes)
  );
}

function textOf({ bytes, vr, characterSet }: ValueElement): string {
  const text = characterSet.decode(bytes, vr);
  return text.endsWith(' ') ? text.slice(0, -1) : text;
}

/** The element's bytes in the target character set. */
export function bytesIn(element: ValueElement, target: CharacterSet, unmappable?: Unmappable) {
  if (!needsTranscoding(element, target)) return element.bytes;
  try {
    return padded(target.encode(textOf(element), element.vr, unmappable), element.vr);
  } catch (cause) {
    if (!(cause instanceof DicomError)) throw cause;
    throw new DicomError('value', cause.message, { tag: element.tag });
  }
}

/** Whether text was added, at any depth, that the character set in force there cannot hold. */
export function hasUnmappableText(dataSet: DataSet, inherited: CharacterSet): boolean {
  const target = declaredCharacterSet(dataSet, inherited);
  return dataSet.elements.some((element) => {
    if (element.kind === 'sequence') {
      return element.items.some((item) => hasUnmappableText(item, target));
    }
    if (element.kind !== 'value' || !needsTranscoding(element, target)) return false;
    return !target.canEncode(textOf(element));
  });
}

function transcode(dataSet: DataSet, target: CharacterSet, unmappable: Unmappable): void {
  dataSet.delete(Tag.SpecificCharacterSet);
  for (const element of [...dataSet]) {
    if (element.kind === 'sequence') {
      for (const item of element.items) transcode(item, target, unmappable);
    } else if (element.kind === 'value' && needsTranscoding(element, target)) {
      const bytes = bytesIn(element, target, unmappable);
      dataSet.put({ ...element, bytes, characterSet: target });
    }
  }
}

/** Re-encodes all text in place, and declares the character set at the top level only. */
export function convertCharacterSet(
  dataSet: DataSet,
  term: string,
  unmappable: Unmappable = 'transliterate',
): DataSet {
  const target = characterSetOf(term);
  if (!target.known) throw new DicomError('unsupported', `${term} is not a DICOM character set`);
  transcode(dataSet, target, unmappable);
  return target.term ? dataSet.set(Tag.SpecificCharacterSet, target.term) : dataSet;
}
