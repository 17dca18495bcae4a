import { lookupSopClass, lookupTransferSyntax } from '@gantry/dicom';
import type { Policy } from '../filing/policy.ts';

type Accept = Policy['storage']['accept'];

const DICOM_ROOT = '1.2.840.10008.';
const STORAGE_ROOT = `${DICOM_ROOT}5.1.4.1.1.`;

function kindOf(sopClassUid: string): keyof Accept | undefined {
  const known = lookupSopClass(sopClassUid);
  if (known) return known.kind;
  // A storage class that is newer than our dictionary.
  if (sopClassUid.startsWith(STORAGE_ROOT)) return 'other';
  return sopClassUid.startsWith(DICOM_ROOT) ? undefined : 'private';
}

/** The rule under which the site takes a class. A class that any kind lists is of that kind. */
export function acceptanceOf(accept: Accept, sopClassUid: string): Accept['image'] | undefined {
  const listing = Object.values(accept).find((rule) => rule.sopClasses.includes(sopClassUid));
  if (listing) return listing.enabled ? listing : undefined;
  const kind = kindOf(sopClassUid);
  const rule = kind && accept[kind];
  return rule?.enabled && rule.sopClasses.length === 0 ? rule : undefined;
}

export function acceptsSyntax(rule: Accept['image'], uid: string): boolean {
  if (rule.transferSyntaxes.length > 0) return rule.transferSyntaxes.includes(uid);
  return lookupTransferSyntax(uid) !== undefined;
}
