import { type DataSet, Tag, tagToHex, vrInfo, writeDataSet } from '@gantry/dicom';
import { comparable } from '@gantry/dicom/matching';

/** By tag: the comparable forms of an attribute's values, or the items of a sequence. */
export interface Keys {
  [tag: string]: string[] | Keys[];
}

export interface Searchable {
  item: Buffer;
  keys: Keys;
}

export function searchable(dataSet: DataSet, timeZone: string): Searchable {
  return { item: writeDataSet(dataSet), keys: keysOf(dataSet, timeZone) };
}

function keysOf(dataSet: DataSet, timeZone: string): Keys {
  const keys: Keys = {};
  for (const { tag, vr } of dataSet) {
    if (tag === Tag.SpecificCharacterSet) continue;
    const values =
      vrInfo[vr].type === 'sequence'
        ? dataSet.items(tag).map((item) => keysOf(item, timeZone))
        : dataSet.strings(tag).flatMap((text) => comparable(vr, text, timeZone));
    if (values.length > 0) keys[tagToHex(tag)] = values;
  }
  return keys;
}
