import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { Command } from 'commander';
import { DataDirectory, DEFAULT_DATA_DIRECTORY, type Endpoints } from './data-directory.ts';

export interface SiteOptions {
  data?: string;
  url?: string;
}

export type Post = (path: string, file?: Readable) => Promise<IncomingMessage>;

async function endpointsOf({ data, url }: SiteOptions): Promise<Pick<Endpoints, 'http' | 'token'>> {
  const token = process.env.GANTRY_TOKEN;
  if (url) {
    if (!token)
      throw new Error(
        '--url needs GANTRY_TOKEN, with the scopes gantry/operations.read and gantry/operations.write',
      );
    return { http: url.replace(/\/$/, ''), token };
  }
  const endpoints = await new DataDirectory(data ?? DEFAULT_DATA_DIRECTORY).endpoints();
  return { http: endpoints.http, token: token ?? endpoints.token };
}

function detailOf(body: string): string {
  try {
    return JSON.parse(body).detail ?? body;
  } catch {
    return body.slice(0, 200);
  }
}

export function withSiteOptions(command: Command): Command {
  return command
    .option('--data <directory>', `the site's data directory (default: ${DEFAULT_DATA_DIRECTORY})`)
    .option('--url <url>', "the site's HTTP address; the token is taken from GANTRY_TOKEN");
}

export async function archiveClient(options: SiteOptions): Promise<Post> {
  const send = await siteClient(options);
  return (path, file) => send('POST', `/archive/v1/${path}`, file);
}

/** Not `fetch`, which holds a request's body in memory and gives up on a silence of five minutes. */
export async function siteClient(options: SiteOptions) {
  const { http: base, token } = await endpointsOf(options);
  return async (
    method: 'GET' | 'POST',
    path: string,
    body?: Readable | object,
    accept = '*/*',
  ): Promise<IncomingMessage> => {
    const type = body && {
      'content-type': body instanceof Readable ? 'application/dicom' : 'application/json',
    };
    const headers = { authorization: `Bearer ${token}`, accept, ...type };
    const { request } = base.startsWith('https:') ? https : http;
    const outgoing = request(base + path, { method, headers });
    if (body instanceof Readable)
      body.on('error', (error) => outgoing.destroy(error)).pipe(outgoing);
    else outgoing.end(body && JSON.stringify(body));
    const [response]: IncomingMessage[] = await once(outgoing, 'response').catch((cause) => {
      throw new Error(`the request to ${base} failed: ${cause.message}`, { cause });
    });
    // A file that was refused early is cut off; the answer has come all the same.
    outgoing.on('error', () => {});
    if (response && [200, 202, 204].includes(response.statusCode ?? 0)) return response;
    const detail = response ? detailOf(await text(response)) : '';
    throw new Error(`${base} answered ${response?.statusCode}: ${detail}`);
  };
}

/** For an option that may be given several times. */
export const repeated = (value: string, earlier: string[] = []) => [...earlier, value];
