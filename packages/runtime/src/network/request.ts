import { once } from 'node:events';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';

export interface Question {
  method?: 'GET' | 'POST';
  headers?: Record<string, string>;
  body?: Buffer;
  /** PEM. Default: the public authorities. */
  ca?: Buffer | undefined;
  deadlineMs: number;
  maxBytes: number;
  /** How many are followed. Default: none. */
  redirects?: number;
}

/** The body of a 2xx answer. Not `fetch`, which cannot be given an authority. */
export async function requestBytes(url: string, question: Question): Promise<Buffer> {
  const { body, deadlineMs, maxBytes, redirects = 0, ...options } = question;
  const signal = AbortSignal.timeout(deadlineMs);
  const send = url.startsWith('https:') ? httpsRequest : httpRequest;
  const request = send(url, { ...options, signal }).on('error', () => {});
  try {
    const [response]: IncomingMessage[] = await once(request.end(body), 'response');
    const { statusCode = 0, headers } = response ?? {};
    if (redirects > 0 && statusCode >= 300 && statusCode < 400 && headers?.location) {
      request.destroy();
      return requestBytes(new URL(headers.location, url).href, {
        ...question,
        redirects: redirects - 1,
      });
    }
    if (statusCode < 200 || statusCode > 299) throw new Error(`it answered HTTP ${statusCode}`);
    let bytes = Buffer.alloc(0);
    for await (const chunk of response ?? []) {
      bytes = Buffer.concat([bytes, chunk]);
      if (bytes.length > maxBytes) throw new Error(`its answer is longer than ${maxBytes} bytes`);
    }
    return bytes;
  } catch (cause) {
    request.destroy();
    throw signal.aborted
      ? new Error(`it did not answer within ${deadlineMs / 1000} s`, { cause })
      : cause;
  }
}
