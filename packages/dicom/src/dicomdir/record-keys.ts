import { DataSet } from '../data-set/data-set.ts';
import { type Keyword, Tag } from '../dictionary/tags.ts';
import { vrInfo } from '../dictionary/vr.ts';
import type { RecordType } from './record-types.ts';

export function hasValue(dataSet: DataSet, tag: number): boolean {
  const element = dataSet.get(tag);
  return element?.kind === 'sequence' ? element.items.length > 0 : dataSet.text(tag) !== undefined;
}

function copy(from: DataSet, tags: number[]): DataSet {
  return DataSet.from(tags.flatMap((tag) => from.get(tag) ?? []));
}

/** Keys that are a part of something in the file, not a copy of it. */
function addDerivedKeys(keys: DataSet, { name }: RecordType, file: DataSet): void {
  if (name === 'SR DOCUMENT' && file.string(Tag.VerificationFlag) === 'VERIFIED') {
    const observers = file.items(Tag.VerifyingObserverSequence);
    const times = observers.flatMap((observer) => observer.strings(Tag.VerificationDateTime));
    keys.set(Tag.VerificationDateTime, times.sort().at(-1));
  }
  if (name === 'SR DOCUMENT' || name === 'KEY OBJECT DOC') {
    const modifiers = file
      .items(Tag.ContentSequence)
      .filter((item) => item.string(Tag.RelationshipType) === 'HAS CONCEPT MOD');
    if (modifiers.length > 0) keys.set(Tag.ContentSequence, modifiers);
  }
  if (name === 'PRESENTATION' && hasValue(file, Tag.BlendingSequence)) {
    const references = [Tag.StudyInstanceUID, Tag.ReferencedSeriesSequence];
    keys.set(
      Tag.BlendingSequence,
      file.items(Tag.BlendingSequence).map((item) => copy(item, references)),
    );
    keys.delete(Tag.ReferencedSeriesSequence);
  }
}

/** What the file says for a record of this type. Required keys that it lacks are left out. */
export function recordKeys(type: RecordType, file: DataSet): DataSet {
  const tags = (keywords: Keyword[] = []) => keywords.map((keyword) => Tag[keyword]);
  const wanted = [...tags(type.required), ...tags(type.present), ...tags(type.optional)];
  const keys = copy(
    file,
    wanted.filter((tag) => hasValue(file, tag)),
  );
  for (const tag of tags(type.present)) if (!keys.has(tag)) keys.set(tag, null);
  addDerivedKeys(keys, type, file);
  const hasText = [...keys.walk()].some(([{ vr }]) => vrInfo[vr].localized);
  const characterSet = file.text(Tag.SpecificCharacterSet);
  return hasText && characterSet ? keys.set(Tag.SpecificCharacterSet, characterSet) : keys;
}
