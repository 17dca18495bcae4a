import type { X509Certificate } from 'node:crypto';
import { CertificateList, id_ce_keyUsage, KeyUsage, KeyUsageFlags } from '@peculiar/asn1-x509';
import { extensionOf, fieldsOf, sameName, verifySigned } from './certificate.ts';
import { parseDer, pemBlocks, sameBytes } from './der.ts';

export const NO_LIST = 'unable to get certificate CRL';

export type RevocationList = CertificateList;

/** A list comes from the verifier's own administrator, and may be far above the parser's limits. */
export const parseRevocationList = (der: Buffer): RevocationList =>
  parseDer(der, CertificateList, 'the CRL', {
    berOptions: { maxNodes: der.length, maxContentLength: der.length },
  });

export const revocationListsInPem = (text: string): RevocationList[] =>
  pemBlocks(text, 'X509 CRL').map(parseRevocationList);

function isSignedBy(list: RevocationList, issuer: X509Certificate): boolean {
  const usage = extensionOf(issuer, id_ce_keyUsage, KeyUsage);
  if (usage && !(usage.toNumber() & KeyUsageFlags.cRLSign)) return false;
  const signed = new Uint8Array(list.tbsCertListRaw ?? new ArrayBuffer(0));
  return verifySigned(signed, list.signature, issuer.publicKey, list.signatureAlgorithm.algorithm);
}

/** Why the issuer's newest CRL does not clear the certificate (RFC 5280 section 6.3). */
export function revocationProblem(
  certificate: X509Certificate,
  issuer: X509Certificate,
  lists: readonly RevocationList[],
  now: Date,
): string | undefined {
  const { issuer: name, serialNumber } = fieldsOf(certificate);
  const named = lists.filter((list) => sameName(list.tbsCertList.issuer, name));
  if (named.length === 0) return NO_LIST;
  const genuine = named.filter((list) => isSignedBy(list, issuer)).map((list) => list.tbsCertList);
  if (genuine.length === 0) return 'CRL signature failure';
  const [newest] = genuine
    .filter(({ thisUpdate }) => thisUpdate.getTime() <= now)
    .sort((left, right) => +right.thisUpdate.getTime() - +left.thisUpdate.getTime());
  if (!newest) return 'CRL is not yet valid';
  const revoked = newest.revokedCertificates ?? [];
  if (revoked.some((entry) => sameBytes(entry.userCertificate, serialNumber))) {
    return 'certificate revoked';
  }
  // A delta or partial list marks itself with a critical extension, and cannot clear anyone.
  if (newest.crlExtensions?.some(({ critical }) => critical)) {
    return 'unhandled critical CRL extension';
  }
  return newest.nextUpdate && newest.nextUpdate.getTime() < now ? 'CRL has expired' : undefined;
}
