import { pipeline, Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import { HttpError, type Logger } from '@gantry/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type MediaType, parseAccept } from '../../multipart/media-types.ts';

export function parametersOf({ url }: FastifyRequest): URLSearchParams {
  return new URLSearchParams(url.includes('?') ? url.slice(url.indexOf('?')) : '');
}

/** The `accept` parameter is for links, which cannot set a header (PS3.18 8.3.3.1). */
export function acceptedBy(request: FastifyRequest): MediaType[] {
  const fromLink = parametersOf(request)
    .get('accept')
    ?.replace(/(?<=\w) (?=json|xml)/g, '+');
  return parseAccept(fromLink ?? request.headers.accept);
}

export function notAcceptable(offered: string): HttpError {
  return new HttpError(406, `this resource is available as ${offered}`);
}

export function warn(reply: FastifyReply, text: string): void {
  reply.header('warning', [reply.getHeader('warning') ?? [], `299 gantry "${text}"`].flat());
}

export function warnOfIgnored(reply: FastifyReply, names: readonly string[]): void {
  const shown = names.slice(0, 16).map((name) => name.slice(0, 64).replace(/[^\w.-]/g, '?'));
  if (shown.length > 0)
    warn(reply, `These parameters are not supported, and were ignored: ${shown.join(' ')}`);
}

function takesGzip({ headers }: FastifyRequest): boolean {
  const codings = parseAccept(String(headers['accept-encoding'] ?? 'identity'));
  return codings.some(({ essence }) => essence === 'gzip');
}

export interface Body {
  contentType: string;
  body: AsyncGenerator<Uint8Array | string>;
  compress?: boolean;
}

async function* resumed<Chunk>(
  first: IteratorResult<Chunk>,
  rest: AsyncIterator<Chunk>,
  onFailure: (error: unknown) => void,
) {
  const failed = (error: unknown): never => {
    onFailure(error);
    throw error;
  };
  for (let next = first; !next.done; next = await rest.next().catch(failed)) yield next.value;
}

/**
 * Streams a body. A failure before the first chunk becomes an error response; a later one cuts the
 * connection, so that no client takes a part for the whole.
 */
export async function sendBody(
  log: Logger,
  reply: FastifyReply,
  { contentType, body, compress }: Body,
) {
  const first = await body.next();
  // Fastify would read the whole body of a HEAD request, only to drop it.
  if (reply.request.method === 'HEAD') await body.return(undefined);
  const warn = (err: unknown) =>
    log.warn({ err, route: reply.request.routeOptions.url }, 'a response broke off');
  const stream = Readable.from(resumed(first, body, warn), {
    objectMode: false,
    highWaterMark: 2 ** 20,
  });
  stream.once('close', () => body.return(undefined).catch(() => {}));
  reply.type(contentType).header('vary', 'accept, accept-encoding, origin');
  if (!compress || !takesGzip(reply.request)) return reply.send(stream);
  const gzip = createGzip({ level: 1, chunkSize: 2 ** 18 });
  return reply.header('content-encoding', 'gzip').send(pipeline(stream, gzip, () => {}));
}

export async function* chunksOf<Chunk>(
  source: AsyncIterable<Chunk> | Iterable<Chunk>,
): AsyncGenerator<Chunk> {
  yield* source;
}
