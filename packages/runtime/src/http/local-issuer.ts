import { createPrivateKey, generateKeyPairSync } from 'node:crypto';
import { SignJWT } from 'jose';

/** The issuer and the audience of the tokens that a site without OIDC makes for itself. */
export const LOCAL_ISSUER = 'gantry';

export interface TokenClaims {
  subject: string;
  scope: string;
  patient?: string;
  lifetimeSeconds: number;
}

export function generateTokenKey(): string {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  return privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
}

export function issueToken(keyPem: string, claims: TokenClaims): Promise<string> {
  return new SignJWT({ scope: claims.scope, patient: claims.patient })
    .setProtectedHeader({ alg: 'ES256', typ: 'at+jwt' })
    .setIssuer(LOCAL_ISSUER)
    .setAudience(LOCAL_ISSUER)
    .setSubject(claims.subject)
    .setIssuedAt()
    .setExpirationTime(`${claims.lifetimeSeconds}s`)
    .sign(createPrivateKey(keyPem));
}
