import { DataSet } from '../data-set/data-set.ts';
import { SignatureError } from './errors.ts';

/** The meanings of the codes 1 to 18 (PS3.16 CID 7007). */
export const signaturePurposes: readonly string[] = [
  "Author's Signature",
  "Coauthor's Signature",
  "Co-participant's Signature",
  'Transcriptionist/Recorder Signature',
  'Verification Signature',
  'Validation Signature',
  'Consent Signature',
  'Signature Witness Signature',
  'Event Witness Signature',
  'Identity Witness Signature',
  'Consent Witness Signature',
  'Interpreter Signature',
  'Review Signature',
  'Source Signature',
  'Addendum Signature',
  'Modification Signature',
  'Administrative (Error/Edit) Signature',
  'Timestamp Signature',
];

export const VERIFICATION_PURPOSE = 5;

export function purposeCode(code: number): DataSet {
  const meaning = signaturePurposes[code - 1];
  if (!meaning) throw new SignatureError(`${code} is not a signature purpose code`);
  return DataSet.of({
    CodeValue: String(code),
    CodingSchemeDesignator: 'ASTM-sigpurpose',
    CodeMeaning: meaning,
  });
}
