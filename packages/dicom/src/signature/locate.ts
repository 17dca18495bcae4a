import { declaredCharacterSet } from '../data-set/convert-text.ts';
import type { DataSet } from '../data-set/data-set.ts';
import { describeTag, keywordOf } from '../dictionary/lookup.ts';
import { formatTag, parseTag, Tag } from '../dictionary/tags.ts';
import { type CharacterSet, DEFAULT_CHARACTER_SET } from '../text/character-set.ts';
import { SignatureError } from './errors.ts';

/** A data set or item that can hold signatures, with the character set in force there. */
export interface SignatureScope {
  readonly dataSet: DataSet;
  readonly characterSet: CharacterSet;
  /** `ReferencedSeriesSequence[0].ReferencedImageSequence[1]`; empty for the top level. */
  readonly location: string;
}

export interface FoundSignature extends SignatureScope {
  readonly uid: string | undefined;
  /** Its item of Digital Signatures Sequence. */
  readonly item: DataSet;
  /** The item of MAC Parameters Sequence that it points to. */
  readonly parameters: DataSet | undefined;
}

export function topLevel(dataSet: DataSet): SignatureScope {
  const characterSet = declaredCharacterSet(dataSet, DEFAULT_CHARACTER_SET);
  return { dataSet, characterSet, location: '' };
}

function enter(scope: SignatureScope, tag: number, index: number, item: DataSet): SignatureScope {
  const step = `${keywordOf(tag) ?? formatTag(tag).toLowerCase()}[${index}]`;
  return {
    dataSet: item,
    characterSet: declaredCharacterSet(item, scope.characterSet),
    location: scope.location ? `${scope.location}.${step}` : step,
  };
}

/** The item at a location. Sequences are named by keyword or as `(gggg,eeee)`. */
export function locateItem(dataSet: DataSet, location: string): SignatureScope {
  return location.split('.').reduce((scope, step) => {
    const [, name = '', index] = /^(.+)\[(\d+)\]$/.exec(step) ?? [];
    const tag = parseTag(name);
    if (tag === undefined) throw new SignatureError(`"${step}" is not of the form Sequence[index]`);
    const item = scope.dataSet.items(tag)[Number(index)];
    if (!item) throw new SignatureError(`${describeTag(tag)} has no item ${index}`);
    return enter(scope, tag, Number(index), item);
  }, topLevel(dataSet));
}

function parametersById(dataSet: DataSet): Map<number | undefined, DataSet> {
  const items = dataSet.items(Tag.MACParametersSequence).toReversed();
  const byId = new Map(items.map((item) => [item.number(Tag.MACIDNumber), item]));
  byId.delete(undefined);
  return byId;
}

function collect(scope: SignatureScope, found: FoundSignature[]): FoundSignature[] {
  const { dataSet } = scope;
  let byId: Map<number | undefined, DataSet> | undefined;
  for (const element of dataSet.elements) {
    // Signatures among the original attributes were made for an earlier state of the object.
    if (element.kind !== 'sequence' || element.tag === Tag.OriginalAttributesSequence) continue;
    for (const [index, item] of element.items.entries()) {
      if (element.tag !== Tag.DigitalSignaturesSequence) {
        collect(enter(scope, element.tag, index, item), found);
        continue;
      }
      byId ??= parametersById(dataSet);
      const parameters = byId.get(item.number(Tag.MACIDNumber));
      found.push({ ...scope, uid: item.string(Tag.DigitalSignatureUID), item, parameters });
    }
  }
  return found;
}

/** Every signature at every depth, in the order of the data. */
export function findSignatures(dataSet: DataSet): FoundSignature[] {
  return collect(topLevel(dataSet), []);
}

function removeItems(dataSet: DataSet, tag: number, unwanted: DataSet | undefined): void {
  const rest = dataSet.items(tag).filter((item) => item !== unwanted);
  if (rest.length > 0) dataSet.set(tag, rest);
  else dataSet.delete(tag);
}

/** Removes a signature, and its MAC parameters unless another signature shares them. */
export function removeSignature({ dataSet, item, parameters }: FoundSignature): void {
  removeItems(dataSet, Tag.DigitalSignaturesSequence, item);
  const shared = dataSet
    .items(Tag.DigitalSignaturesSequence)
    .some((other) => other.number(Tag.MACIDNumber) === item.number(Tag.MACIDNumber));
  if (!shared) removeItems(dataSet, Tag.MACParametersSequence, parameters);
}
