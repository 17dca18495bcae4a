import { randomUUID } from 'node:crypto';
import { headed, joinSmall } from '../../deliver/streams.ts';

export interface OutgoingPart {
  contentType: string;
  location?: string | undefined;
  body: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

export interface Multipart {
  contentType: string;
  body: AsyncGenerator<Uint8Array>;
}

async function* delimited(
  parts: AsyncIterable<OutgoingPart> | Iterable<OutgoingPart>,
  boundary: string,
) {
  let lineEnd = '';
  for await (const { contentType, location, body } of parts) {
    const lines = [`${lineEnd}--${boundary}`, `Content-Type: ${contentType}`];
    if (location) lines.push(`Content-Location: ${location}`);
    const chunks = headed<Uint8Array>(Buffer.from(`${lines.join('\r\n')}\r\n\r\n`), body);
    if (Array.isArray(chunks)) for (const chunk of joinSmall(chunks)) yield chunk;
    else yield* chunks;
    lineEnd = '\r\n';
  }
  yield Buffer.from(`${lineEnd}--${boundary}--\r\n`);
}

/** A multipart/related body (RFC 2387). It gets its closing boundary only if no part failed. */
export function writeMultipart(
  partType: string,
  parts: AsyncIterable<OutgoingPart> | Iterable<OutgoingPart>,
): Multipart {
  const boundary = randomUUID();
  return {
    contentType: `multipart/related; type="${partType}"; boundary=${boundary}`,
    body: delimited(parts, boundary),
  };
}
