import {
  DataSet,
  DEFAULT_CHARACTER_SET,
  type DicomJson,
  fromDicomJson,
  hasUnmappableText,
  IMPLEMENTATION_VERSION_NAME,
  Tag,
  UTF8,
} from '@gantry/dicom';

/** Top-level attributes that go out otherwise than they were received. */
export interface Changes {
  set: DicomJson;
  remove: number[];
}

export interface Corrections extends Changes {
  /** DT */
  at: string;
  /** Reason for the Attribute Modification. */
  reason: 'COERCE' | 'CORRECT';
}

export function stamp(changes: Changes, reason: Corrections['reason']): Corrections | null {
  if (changes.remove.length === 0 && Object.keys(changes.set).length === 0) return null;
  const at = `${new Date().toISOString().replace(/\D/g, '').slice(0, 14)}+0000`;
  return { set: changes.set, remove: changes.remove, at, reason };
}

/** A copy with the changes made, and no record of them. */
export function withChanges(dataSet: DataSet, changes: Changes | null): DataSet {
  if (!changes) return dataSet;
  const changed = DataSet.from(dataSet);
  for (const tag of changes.remove) changed.delete(tag);
  for (const element of fromDicomJson(changes.set)) changed.put(element);
  return changed;
}

export function hasOwnSignature(dataSet: DataSet): boolean {
  for (const [element] of dataSet.walk()) {
    if (element.tag === Tag.DigitalSignaturesSequence && element.kind === 'sequence') {
      if (element.items.length > 0) return true;
    }
  }
  return false;
}

function breaksSignature(dataSet: DataSet, tags: readonly number[]): boolean {
  const signed = dataSet
    .items(Tag.MACParametersSequence)
    .flatMap((item) => item.numbers(Tag.DataElementsSigned));
  const replaced = DataSet.from(tags.flatMap((tag) => dataSet.get(tag) ?? []));
  return tags.some((tag) => signed.includes(tag)) || hasOwnSignature(replaced);
}

/**
 * The data set as it goes out, with the former values in the Original Attributes Sequence
 * (PS3.3 C.12.1.1.9). Undefined if that would break a signature that the object came with.
 */
export function correctedDataSet(received: DataSet, corrections: Corrections): DataSet | undefined {
  const values = fromDicomJson(corrections.set);
  const tags = [...values.elements.map(({ tag }) => tag), ...corrections.remove];
  if (breaksSignature(received, [...tags, Tag.OriginalAttributesSequence])) return undefined;

  const former = new DataSet();
  for (const tag of tags) {
    const element = received.get(tag);
    if (element) former.put(element);
    else former.set(tag, null);
  }
  // A former Patient ID means nothing without its issuer.
  const issuer = received.get(Tag.IssuerOfPatientID);
  if (former.has(Tag.PatientID) && issuer) former.put(issuer);

  const dataSet = received.clone();
  for (const tag of corrections.remove) dataSet.delete(tag);
  for (const element of values) dataSet.put(element);
  dataSet.addItem(Tag.OriginalAttributesSequence, {
    ModifiedAttributesSequence: [former],
    AttributeModificationDateTime: corrections.at,
    ModifyingSystem: IMPLEMENTATION_VERSION_NAME.replace(/_.*/, ''),
    SourceOfPreviousValues: null,
    ReasonForTheAttributeModification: corrections.reason,
  });
  if (!hasUnmappableText(dataSet, DEFAULT_CHARACTER_SET)) return dataSet;
  return hasOwnSignature(received) ? undefined : dataSet.set(Tag.SpecificCharacterSet, UTF8.term);
}
