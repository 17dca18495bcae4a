// Path validation after RFC 5280 section 6.1. Problems are worded as OpenSSL users know them.
import type { X509Certificate } from 'node:crypto';
import {
  BasicConstraints,
  id_ce_basicConstraints,
  id_ce_certificatePolicies,
  id_ce_extKeyUsage,
  id_ce_keyUsage,
  id_ce_nameConstraints,
  id_ce_subjectAltName,
} from '@peculiar/asn1-x509';
import { extensionOf, fieldsOf, validityAt } from './certificate.ts';
import { NO_LIST, type RevocationList, revocationProblem } from './revocation.ts';

export interface Trust {
  /** A chain must end in a self-signed one of these. */
  readonly authorities: readonly X509Certificate[];
  /** May complete a chain, but end none. */
  readonly intermediates?: readonly X509Certificate[];
  /** If set, the signer's issuer needs a current list. Those above it may have one. */
  readonly revocationLists?: readonly RevocationList[] | undefined;
}

export const CERTIFICATE_EXPIRED = 'certificate has expired';
const MAX_CHAIN = 10;
const MAX_TRIED = 100;

const understood = [
  id_ce_basicConstraints,
  id_ce_keyUsage,
  id_ce_extKeyUsage,
  id_ce_subjectAltName,
  id_ce_certificatePolicies,
];

const issuedBy = (certificate: X509Certificate, issuer: X509Certificate) =>
  certificate.checkIssued(issuer) && certificate.verify(issuer.publicKey);

const isSelfSigned = (certificate: X509Certificate) =>
  certificate.subject === certificate.issuer && certificate.verify(certificate.publicKey);

/** Every chain from the first certificate to a trusted root. */
function* chains(
  chain: [X509Certificate, ...X509Certificate[]],
  trust: Trust,
  budget: { left: number },
): Generator<X509Certificate[]> {
  const last = chain.at(-1) ?? chain[0];
  if (isSelfSigned(last)) {
    if (trust.authorities.some(({ raw }) => raw.equals(last.raw))) yield chain;
    return;
  }
  if (chain.length >= MAX_CHAIN) return;
  for (const issuer of [...trust.authorities, ...(trust.intermediates ?? [])]) {
    if (chain.includes(issuer) || !issuedBy(last, issuer) || budget.left-- <= 0) continue;
    yield* chains([...chain, issuer], trust, budget);
  }
}

function linkProblem(certificate: X509Certificate, depth: number, now: Date): string | undefined {
  const unhandled = fieldsOf(certificate).extensions?.some(
    ({ critical, extnID }) =>
      extnID === id_ce_nameConstraints || (critical && !understood.includes(extnID)),
  );
  if (unhandled) return 'unhandled critical extension';
  if (validityAt(certificate, now) === 'early') return 'certificate is not yet valid';
  if (depth === 0) return undefined;
  const version1Root = fieldsOf(certificate).version === 0 && isSelfSigned(certificate);
  if (!certificate.ca && !version1Root) return 'invalid CA certificate';
  const constraints = extensionOf(certificate, id_ce_basicConstraints, BasicConstraints);
  const exceeded = depth - 1 > (constraints?.pathLenConstraint ?? Infinity);
  return exceeded ? 'path length constraint exceeded' : undefined;
}

/** Expiry is reported last, so that a caller may forgive it knowing that nothing else is wrong. */
function chainProblem(chain: X509Certificate[], { revocationLists }: Trust, now: Date) {
  for (const [depth, certificate] of chain.entries()) {
    const issuer = chain[depth + 1];
    const problem =
      linkProblem(certificate, depth, now) ??
      (issuer && revocationLists && revocationProblem(certificate, issuer, revocationLists, now));
    if (problem && (depth === 0 || problem !== NO_LIST)) return problem;
  }
  return chain.some((one) => validityAt(one, now) === 'late') ? CERTIFICATE_EXPIRED : undefined;
}

/** Why the certificate is not to be trusted; undefined if it is. */
export function trustProblem(
  certificate: X509Certificate,
  trust: Trust,
  now = new Date(),
): string | undefined {
  const found = [...chains([certificate], trust, { left: MAX_TRIED })];
  const problems = found.map((chain) => chainProblem(chain, trust, now));
  if (problems.length > 0) return problems.includes(undefined) ? undefined : problems[0];
  return isSelfSigned(certificate)
    ? 'self-signed certificate'
    : 'unable to get local issuer certificate';
}
