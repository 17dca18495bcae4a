import { Tag } from '@gantry/dicom';
import { DataSet } from './data-set/data-set.ts';
import type { DataElement, ValueElement } from './data-set/element.ts';
import { vrOf } from './dictionary/lookup.ts';
import { isPrivate } from './dictionary/tags.ts';
import { vrInfo } from './dictionary/vr.ts';
import { DicomError } from './errors.ts';
import { readDataSet } from './read/read.ts';
import { TransferSyntax } from './uids/transfer-syntaxes.ts';
import { writeDataSet } from './write/write.ts';

// PS3.5 6.2.2: the value of a UN element is in implicit VR little endian, so whoever knows its VR can read it.
const IMPLICIT = TransferSyntax.ImplicitVRLittleEndian;

/** The element as a reader of implicit VR takes it under this tag; undefined if it cannot be that. */
function reread(element: ValueElement, tag: number, owner?: DataSet): DataElement | undefined {
  const context = DataSet.of({ SpecificCharacterSet: element.characterSet.term.split('\\') });
  const sign = owner?.get(Tag.PixelRepresentation);
  if (sign) context.put(sign);
  try {
    return readDataSet(writeDataSet(context.put({ ...element, tag }), IMPLICIT), IMPLICIT).get(tag);
  } catch (error) {
    if (error instanceof DicomError) return undefined;
    throw error;
  }
}

/** The items of a UN element, if it holds a sequence. */
export function itemsOfUnknown(element: ValueElement): DataSet[] | undefined {
  const sequence = reread(element, Tag.ContentSequence);
  return sequence?.kind === 'sequence' ? sequence.items : undefined;
}

function withKnownVr(element: DataElement, owner: DataSet): DataElement {
  if (element.kind === 'sequence') {
    const items = element.items.map(withKnownVrs);
    return items.every((item, at) => item === element.items[at]) ? element : { ...element, items };
  }
  if (element.vr !== 'UN' || isPrivate(element.tag)) return element;
  const vr = vrOf(element.tag);
  if (vr === 'UN') return element;
  if (element.kind !== 'value') return vrInfo[vr].type === 'binary' ? { ...element, vr } : element;
  if (element.bytes.length % vrInfo[vr].wordSize !== 0) return element;
  return reread(element, element.tag, owner) ?? element;
}

/** With the dictionary's VR for each standard attribute that came as UN. The same object if none did. */
export function withKnownVrs(dataSet: DataSet): DataSet {
  const elements = dataSet.elements.map((element) => withKnownVr(element, dataSet));
  if (elements.every((element, at) => element === dataSet.elements[at])) return dataSet;
  const known = new DataSet();
  for (const element of elements) known.append(element);
  return known;
}
