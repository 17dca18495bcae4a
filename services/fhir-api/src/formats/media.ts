// Content negotiation, and request bodies as text.
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Json, Resource } from './json.ts';
import { parseJson, writeJson } from './json-text.ts';
import { refusal } from './outcome.ts';
import { parseXml } from './xml-reader.ts';
import { writeXml } from './xml-writer.ts';

export type Format = 'json' | 'xml';

export const FORM = 'application/x-www-form-urlencoded';

export const mediaTypeOf = (header = '') => (header.split(';')[0] ?? '').trim().toLowerCase();

function formatOf(mediaType: string): Format | undefined {
  // In `_format`, the "+" of a media type arrives as a space.
  if (/^((application|text)\/(\S*[+ ])?)?json(\+fhir)?$/.test(mediaType)) return 'json';
  return /^((application|text)\/(fhir[+ ])?)?xml(\+fhir)?$/.test(mediaType) ? 'xml' : undefined;
}

const isOtherVersion = (header: string) => /fhirVersion="?(?!"?5\.0\b)/i.test(header);

export const queryOf = (request: FastifyRequest) =>
  new URLSearchParams(request.url.replace(/^[^?]*/, ''));

/** The format that `_format` or `Accept` asks for. Undefined if none can be given. */
export function negotiate(request: FastifyRequest): Format | undefined {
  const asked = queryOf(request).get('_format') || request.headers.accept || '*/*';
  const ranges = asked.split(',').flatMap((range) => {
    const type = mediaTypeOf(range);
    const quality = Number(/;\s*q=([\d.]+)/.exec(range)?.[1] ?? 1);
    const isAny = type === '*/*' || type === 'application/*';
    const format = isAny ? 'json' : formatOf(type);
    return format && quality > 0 && !isOtherVersion(range) ? [{ format, quality, isAny }] : [];
  });
  return ranges.sort((a, b) => b.quality - a.quality || +a.isAny - +b.isAny)[0]?.format;
}

export function serialise(resource: Resource, format: Format, pretty = false) {
  const text = format === 'xml' ? writeXml(resource, pretty) : writeJson(resource, pretty);
  return { text, type: `application/fhir+${format}; charset=utf-8` };
}

/** Bodies reach the handlers as bytes: fastify's own JSON parser would round decimals. */
export function keepBodiesRaw(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
}

function encodingOf(bytes: Buffer, contentType: string): string {
  const mark = bytes.subarray(0, 3).toString('hex');
  if (mark === 'efbbbf') return 'utf-8';
  if (mark.startsWith('fffe')) return 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 100));
  return /charset="?([\w-]+)/i.exec(contentType)?.[1] ?? declared?.[1] ?? 'utf-8';
}

export function bodyText({ body, headers }: FastifyRequest): string {
  if (!Buffer.isBuffer(body)) return '';
  if (headers['content-encoding'] && headers['content-encoding'] !== 'identity') {
    throw refusal(415, 'not-supported', 'The body must not be compressed');
  }
  const encoding = encodingOf(body, headers['content-type'] ?? '');
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(body);
  } catch {
    throw refusal(400, 'structure', `The body is not valid ${encoding}; send it as UTF-8`);
  }
}

export function parseBody(request: FastifyRequest): Json | undefined {
  const text = bodyText(request);
  if (!text) return undefined;
  const header = request.headers['content-type'] ?? '';
  const format = formatOf(mediaTypeOf(header));
  if (!format || isOtherVersion(header)) {
    const expected = 'application/fhir+json or application/fhir+xml, in FHIR R5';
    throw refusal(415, 'not-supported', `The Content-Type must be ${expected}`);
  }
  return format === 'xml' ? parseXml(text) : parseJson(text);
}
