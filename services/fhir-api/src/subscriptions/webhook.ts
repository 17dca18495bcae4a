import { lookup } from 'node:dns';
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { rootCertificates } from 'node:tls';
import { inRanges } from '@gantry/site';

const NOT_ALLOWED = "is not on the site's allow-list (spec.fhir.subscriptions.allowedAddresses)";

/** What can be said against an endpoint without resolving its name. */
export function endpointFault(endpoint: URL, allowed: readonly string[]): string | undefined {
  const host = endpoint.hostname.replace(/^\[|\]$/g, '');
  const refused = isIP(host) ? !inRanges(host, allowed) : allowed.length === 0;
  return refused ? NOT_ALLOWED : undefined;
}

/** The socket connects to the very addresses that were checked, whatever the name says later. */
const allowedLookup =
  (allowed: readonly string[]): LookupFunction =>
  (hostname, options, done) =>
    lookup(hostname, { ...options, all: true }, (error, found) => {
      const addresses = error ? [] : found.filter(({ address }) => inRanges(address, allowed));
      const [first] = addresses;
      if (!first) done(error ?? new Error(`the endpoint's address ${NOT_ALLOWED}`), '');
      else if (options.all) done(null, addresses);
      else done(null, first.address, first.family);
    });

export interface Post {
  endpoint: URL;
  headers: Record<string, string>;
  body: string;
  timeoutSeconds: number;
  allowed: readonly string[];
  /** PEM. Trusted beside the public authorities. */
  ca?: Buffer | undefined;
}

/** Rejects unless the answer is 2xx. A redirect is a failure, and is not followed. */
export function post({
  endpoint,
  headers,
  body,
  timeoutSeconds,
  allowed,
  ca,
}: Post): Promise<void> {
  return new Promise((resolve, reject) => {
    const fault = endpointFault(endpoint, allowed);
    if (fault) throw new Error(`the endpoint's address ${fault}`);
    const send = endpoint.protocol === 'https:' ? httpsRequest : httpRequest;
    // No pool: a kept connection would outlive a change of the allow-list.
    const options = { method: 'POST', headers, agent: false, lookup: allowedLookup(allowed) };
    const request = send(
      endpoint,
      { ...options, ca: ca && [...rootCertificates, ca] },
      (response) => {
        const { statusCode = 0 } = response;
        if (statusCode >= 200 && statusCode < 300) resolve();
        else reject(new Error(`the endpoint answered ${statusCode}`));
        response.destroy();
      },
    );
    const late = () => request.destroy(new Error(`no answer within ${timeoutSeconds} s`));
    const timer = setTimeout(late, timeoutSeconds * 1000);
    request.on('close', () => clearTimeout(timer));
    request.on('error', reject).end(body);
  });
}
