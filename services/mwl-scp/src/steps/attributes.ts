import { DataSet, isKeyword, keywordOf, Tag, vrInfo, vrOf } from '@gantry/dicom';
import type { Attribute } from '@gantry/proto';

/** Sets the attributes of an event in a data set. One that DICOM cannot hold is left out. */
export function putAttributes(dataSet: DataSet, attributes: readonly Attribute[]): DataSet {
  for (const { keyword, values, items } of attributes) {
    if (!isKeyword(keyword)) continue;
    const tag = Tag[keyword];
    const { type } = vrInfo[vrOf(tag)];
    if (type === 'sequence') {
      dataSet.set(
        tag,
        items.map((item) => putAttributes(new DataSet(), item.attributes)),
      );
    } else if (type === 'text') dataSet.set(tag, values.map(withoutNul));
    else if (type === 'number') {
      try {
        dataSet.set(tag, values);
      } catch {
        // A number out of its range must not keep the patient off the worklist.
      }
    }
  }
  return dataSet;
}

/** The standard text, number and sequence attributes of a data set, as an event carries them. */
export function attributesOf(dataSet: DataSet, except: readonly number[] = []): Attribute[] {
  return dataSet.elements.flatMap(({ tag }) => {
    const keyword = keywordOf(tag);
    if (!keyword || !isKeyword(keyword) || except.includes(tag)) return [];
    if (tag === Tag.SpecificCharacterSet || vrInfo[vrOf(tag)].type === 'binary') return [];
    const items = dataSet.items(tag).map((item) => ({ attributes: attributesOf(item) }));
    return [{ keyword, values: dataSet.strings(tag), items }];
  });
}

/** PostgreSQL's text cannot hold it. */
export function withoutNul(text: string): string {
  return text.replaceAll('\0', '');
}

/** The first value of an attribute, fit for a text column; empty if there is none. */
export function textOf(dataSet: DataSet, tag: number): string {
  return withoutNul(dataSet.string(tag) ?? '');
}
