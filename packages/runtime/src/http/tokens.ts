import { createPublicKey } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { HospitalSiteSpec } from '@gantry/site';
import { createRemoteJWKSet, errors, type JWTPayload, type JWTVerifyGetKey, jwtVerify } from 'jose';
import { z } from 'zod';
import type { LiveSite } from '../configuration/live-site.ts';
import { HttpError } from './errors.ts';
import { LOCAL_ISSUER } from './local-issuer.ts';
import { Principal } from './scopes.ts';

type Oidc = NonNullable<HospitalSiteSpec['oidc']>;

const discoveryDocument = z.looseObject({
  jwks_uri: z.string(),
  authorization_endpoint: z.string().optional(),
  token_endpoint: z.string().optional(),
});

export async function discoverIssuer(issuer: string): Promise<z.infer<typeof discoveryDocument>> {
  const url = `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(5_000) });
    return discoveryDocument.parse(await response.json());
  } catch (cause) {
    throw new HttpError(503, `cannot read the identity provider's ${url}`, { cause });
  }
}

/** A viewer sends one token with every frame, so a verdict is kept for a short while. */
const REMEMBER_MS = 30_000;

/** Verifies bearer tokens against the site's OIDC issuer, or else the local one. */
export class TokenVerifier {
  private readonly verified = new Map<string, { principal: Principal; until: number }>();
  private remoteKeys?: JWTVerifyGetKey;

  constructor(
    private readonly site: LiveSite,
    private readonly localKeyFile?: string,
  ) {
    site.onChange(() => {
      this.verified.clear();
      this.remoteKeys = undefined;
    });
  }

  async verify(token: string): Promise<Principal> {
    const known = this.verified.get(token);
    if (known && known.until > Date.now()) return known.principal;
    const claims = await this.claimsOf(token).catch((cause) => {
      if (cause instanceof HttpError) throw cause;
      const ours = !(cause instanceof errors.JOSEError) || cause instanceof errors.JWKSTimeout;
      if (ours) throw new HttpError(503, "the token issuer's keys are unavailable", { cause });
      throw new HttpError(401, `the bearer token is not valid: ${cause.message}`, { cause });
    });
    const principal = principalOf(claims);
    if (this.verified.size > 5_000) this.verified.clear();
    const until = Math.min(Date.now() + REMEMBER_MS, (claims.exp ?? 0) * 1000);
    this.verified.set(token, { principal, until });
    return principal;
  }

  private async claimsOf(token: string): Promise<JWTPayload> {
    const { oidc } = this.site.current.spec;
    const checks = { requiredClaims: ['exp'], clockTolerance: 5 };
    if (oidc) {
      const expected = { ...checks, issuer: oidc.issuer, audience: oidc.audience };
      return (await jwtVerify(token, await this.keysOf(oidc), expected)).payload;
    }
    if (!this.localKeyFile)
      throw new HttpError(401, 'this site has no token issuer: set spec.oidc');
    const key = createPublicKey(await readFile(this.localKeyFile));
    const expected = { ...checks, issuer: LOCAL_ISSUER, audience: LOCAL_ISSUER };
    return (await jwtVerify(token, key, { ...expected, algorithms: ['ES256'] })).payload;
  }

  private async keysOf({ issuer, jwksUrl }: Oidc): Promise<JWTVerifyGetKey> {
    this.remoteKeys ??= createRemoteJWKSet(
      new URL(jwksUrl ?? (await discoverIssuer(issuer)).jwks_uri),
    );
    return this.remoteKeys;
  }
}

function principalOf({ sub, client_id, scope, scp, patient }: JWTPayload): Principal {
  const subject = sub ?? client_id;
  if (typeof subject !== 'string') throw new HttpError(401, 'the bearer token names no subject');
  const scopes = [scope ?? scp ?? []].flat().flatMap((text) => String(text).split(' '));
  const patientId = typeof patient === 'string' ? patient.replace(/^Patient\//, '') : undefined;
  return new Principal(subject, scopes, patientId);
}
