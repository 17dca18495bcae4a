import type { HospitalSiteSpec } from '@gantry/site';
import { createLocalJWKSet, errors, type JWTVerifyGetKey } from 'jose';
import { z } from 'zod';
import { requestBytes } from '../network/request.ts';
import { reasonOf } from '../outage.ts';
import { HttpError } from './errors.ts';

export type Oidc = NonNullable<HospitalSiteSpec['oidc']>;

const discoveryDocument = z.looseObject({
  issuer: z.string().optional(),
  jwks_uri: z.string(),
  authorization_endpoint: z.string().optional(),
  token_endpoint: z.string().optional(),
});

const keySet = z.object({ keys: z.array(z.looseObject({ kty: z.string() })).min(1) });

async function readDocument<Document>(
  url: string,
  schema: z.ZodType<Document>,
  ca?: Buffer,
  redirects = 0,
) {
  const headers = { accept: 'application/json' };
  try {
    const bytes = await requestBytes(url, {
      headers,
      ca,
      redirects,
      deadlineMs: 5_000,
      maxBytes: 2 ** 20,
    });
    return schema.parse(JSON.parse(bytes.toString()));
  } catch (cause) {
    const isOther = cause instanceof SyntaxError || cause instanceof z.ZodError;
    const reason = isOther ? 'its answer is not the JSON that was expected' : reasonOf(cause);
    throw new HttpError(503, `cannot read the identity provider's ${url}: ${reason}`, { cause });
  }
}

export function discoverIssuer(issuer: string, ca?: Buffer) {
  const url = `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
  return readDocument(url, discoveryDocument, ca, 3);
}

const FRESH_MS = 10 * 60_000;
/** While the issuer is down, the tokens that it has given out stay good with keys up to this old. */
const USABLE_MS = 70 * 60_000;
/** However many tokens ask, the issuer is asked no more often than this. */
const REST_MS = 2_000;

/** An issuer's public keys. Only what they say of a token can make it invalid; all else is a 503. */
export class IssuerKeys {
  private known?: { find: JWTVerifyGetKey; at: number };
  private reading?: { done: Promise<JWTVerifyGetKey>; until: number };

  constructor(
    private readonly oidc: Oidc,
    private readonly authority: () => Promise<Buffer | undefined>,
  ) {}

  readonly find: JWTVerifyGetKey = async (...token) => {
    const age = Date.now() - (this.known?.at ?? 0);
    if (!this.known || age > USABLE_MS) return (await this.read())(...token);
    if (age > FRESH_MS) this.read().catch(() => {});
    try {
      return await this.known.find(...token);
    } catch (error) {
      if (!(error instanceof errors.JWKSNoMatchingKey)) throw error;
      // The issuer may have a new key.
      return (await this.read())(...token);
    }
  };

  read(): Promise<JWTVerifyGetKey> {
    if (this.reading && Date.now() < this.reading.until) return this.reading.done;
    const reading = { done: this.download(), until: Infinity };
    this.reading = reading;
    return reading.done.finally(() => {
      reading.until = Date.now() + REST_MS;
    });
  }

  private async download(): Promise<JWTVerifyGetKey> {
    const { issuer, jwksUrl } = this.oidc;
    const ca = await this.authority();
    const url = jwksUrl ?? (await discoverIssuer(issuer, ca)).jwks_uri;
    this.known = { find: createLocalJWKSet(await readDocument(url, keySet, ca)), at: Date.now() };
    return this.known.find;
  }
}
