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

export interface Opening extends Pick<Question, 'method' | 'headers' | 'body' | 'ca'> {
  signal: AbortSignal;
  /** For an answer of any length: how long the server may stay silent. */
  silenceMs?: number;
}

/** The answer as it begins. The caller reads or destroys it. Not `fetch`, which cannot be given an authority. */
export function openRequest(
  url: string,
  { body, silenceMs = 0, ...options }: Opening,
): Promise<IncomingMessage> {
  const send = url.startsWith('https:') ? httpsRequest : httpRequest;
  return new Promise((resolve, reject) => {
    const request = send(
      url,
      { ...options, ...(silenceMs > 0 && { timeout: silenceMs }) },
      resolve,
    ).on('error', reject);
    if (silenceMs > 0)
      request.on('timeout', () =>
        request.destroy(new Error(`it was silent for ${silenceMs / 1000} s`)),
      );
    request.end(body);
  });
}

export async function readAtMost(response: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of response) {
    length += chunk.length;
    if (length > maxBytes) throw new Error(`its answer is longer than ${maxBytes} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The body of a 2xx answer. */
export async function requestBytes(url: string, question: Question): Promise<Buffer> {
  const { deadlineMs, maxBytes, redirects = 0, ...options } = question;
  const signal = AbortSignal.timeout(deadlineMs);
  try {
    const response = await openRequest(url, { ...options, signal });
    const { statusCode = 0, headers } = response;
    if (statusCode >= 200 && statusCode < 300) return await readAtMost(response, maxBytes);
    response.destroy();
    if (redirects > 0 && statusCode >= 300 && statusCode < 400 && headers.location)
      return requestBytes(new URL(headers.location, url).href, {
        ...question,
        redirects: redirects - 1,
      });
    throw new Error(`it answered HTTP ${statusCode}`);
  } catch (cause) {
    throw signal.aborted
      ? new Error(`it did not answer within ${deadlineMs / 1000} s`, { cause })
      : cause;
  }
}
