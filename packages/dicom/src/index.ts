export {
  bytesIn,
  convertCharacterSet,
  declaredCharacterSet,
  hasUnmappableText,
} from './data-set/convert-text.ts';
export { type Attributes, DataSet, type Value } from './data-set/data-set.ts';
export { numbersOf, parseDecimal, stringsOf } from './data-set/decode-value.ts';
export type { DicomObject } from './data-set/dicom-object.ts';
export * from './data-set/element.ts';
export { type Scalar, valueElement } from './data-set/encode-value.ts';
export * from './dictionary/lookup.ts';
export * from './dictionary/tags.ts';
export * from './dictionary/vr.ts';
export * from './errors.ts';
export * from './json/from-json.ts';
export type { DicomJson, JsonAttribute, JsonPersonName, JsonValue } from './json/model.ts';
export * from './json/to-json.ts';
export * from './known-vrs.ts';
export * from './read/options.ts';
export { detectTransferSyntax, hasPart10Prefix } from './read/prologue.ts';
export { readDataSet, readDicom } from './read/read.ts';
export * from './stream/byte-source.ts';
export * from './stream/read-header.ts';
export * from './stream/rewrite.ts';
export * from './stream/scanner.ts';
export * from './text/character-set.ts';
export { WellKnownInstance } from './uids/service-classes.ts';
export * from './uids/sop-classes.ts';
export * from './uids/transfer-syntaxes.ts';
export * from './uids/uid.ts';
export * from './values/date-time.ts';
export * from './values/person-name.ts';
export * from './values/time-zone.ts';
export { fitsVr } from './values/vr-forms.ts';
export * from './write/file-meta.ts';
export * from './write/options.ts';
export { writeDataSet, writeDicom } from './write/write.ts';
