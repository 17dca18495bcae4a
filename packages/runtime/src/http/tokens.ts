import { createPublicKey } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { errors, type JWTPayload, jwtVerify } from 'jose';
import type { LiveSite } from '../configuration/live-site.ts';
import type { Secrets } from '../configuration/secrets.ts';
import { principalOf } from './claims.ts';
import { HttpError } from './errors.ts';
import type { Oidc } from './issuer.ts';
import { IssuerKeys } from './issuer.ts';
import { LOCAL_ISSUER } from './local-issuer.ts';
import type { Principal } from './scopes.ts';

/** A viewer sends one token with every frame, so a verdict is kept for a short while. */
const REMEMBER_MS = 30_000;

/** Verifies bearer tokens against the site's OIDC issuer, or else the local one. */
export class TokenVerifier {
  private readonly verified = new Map<string, { principal: Principal; until: number }>();
  private issuer?: { settings: string; keys: IssuerKeys };

  constructor(
    private readonly site: LiveSite,
    private readonly localKeyFile?: string,
    private readonly secrets?: Secrets,
  ) {
    site.onChange(() => this.verified.clear());
  }

  async verify(token: string): Promise<Principal> {
    const known = this.verified.get(token);
    if (known && known.until > Date.now()) return known.principal;
    const claims = await this.claimsOf(token).catch((cause) => {
      if (cause instanceof HttpError) throw cause;
      if (!(cause instanceof errors.JOSEError))
        throw new HttpError(503, "the token issuer's keys are unavailable", { cause });
      throw new HttpError(401, `the bearer token is not valid: ${cause.message}`, { cause });
    });
    const principal = principalOf(claims, this.site.current.spec.oidc);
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
      return (await jwtVerify(token, this.keysOf(oidc).find, expected)).payload;
    }
    if (!this.localKeyFile)
      throw new HttpError(401, 'this site has no token issuer: set spec.oidc');
    const key = createPublicKey(await readFile(this.localKeyFile));
    const expected = { ...checks, issuer: LOCAL_ISSUER, audience: LOCAL_ISSUER };
    return (await jwtVerify(token, key, { ...expected, algorithms: ['ES256'] })).payload;
  }

  /** They outlast a change to the rest of the site, which may well come during an outage. */
  private keysOf(oidc: Oidc): IssuerKeys {
    const settings = JSON.stringify(oidc);
    if (this.issuer?.settings !== settings) {
      const keys = new IssuerKeys(oidc, async () => this.secrets?.authority(oidc));
      this.issuer = { settings, keys };
    }
    return this.issuer.keys;
  }
}
