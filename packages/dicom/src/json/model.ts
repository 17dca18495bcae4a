import type { Vr } from '../dictionary/vr.ts';

export const nameGroups = ['Alphabetic', 'Ideographic', 'Phonetic'] as const;

export type JsonPersonName = { [Group in (typeof nameGroups)[number]]?: string };

export type JsonValue = string | number | null | JsonPersonName | DicomJson;

export interface JsonAttribute {
  vr: Vr;
  Value?: JsonValue[];
  InlineBinary?: string;
  BulkDataURI?: string;
}

/** The DICOM JSON model (PS3.18 annex F): attributes by their tag in hexadecimal. */
export interface DicomJson {
  [tag: string]: JsonAttribute;
}
