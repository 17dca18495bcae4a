export { withCharacterSet } from '../write/write.ts';
export * from './algorithms.ts';
export * from './create.ts';
export * from './errors.ts';
export * from './locate.ts';
export { feed, hasDisputedVr, isSignable, orderedElements } from './mac-stream.ts';
export { settlePadding } from './padding.ts';
export {
  certificatesInPem,
  fieldsOf,
  formatName,
  parseCertificate,
  validityAt,
} from './pki/certificate.ts';
export {
  parseRevocationList,
  type RevocationList,
  revocationListsInPem,
} from './pki/revocation.ts';
export * from './pki/trust.ts';
export { type Profile, reportProfile } from './profiles.ts';
export { signaturePurposes } from './purposes.ts';
export * from './timestamp/query.ts';
export { parseTimestamp, type Timestamp } from './timestamp/token.ts';
export * from './verify.ts';
