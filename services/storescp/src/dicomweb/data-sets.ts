import { toNativeXml } from '@gantry/dicom/xml/write';
import type { FastifyRequest } from 'fastify';
import { covers, partTypeOf } from '../multipart/media-types.ts';
import { writeMultipart } from './http/multipart-writer.ts';
import { acceptedBy, type Body, notAcceptable } from './http/respond.ts';

export const DICOM_JSON = 'application/dicom+json';
export const DICOM_XML = 'application/dicom+xml';

type DataSetType = typeof DICOM_JSON | typeof DICOM_XML | 'application/json';

/** The media type in which the request wants a list of data sets. */
export function dataSetTypeFor(request: FastifyRequest): DataSetType {
  for (const range of acceptedBy(request)) {
    if (covers(range.essence, DICOM_JSON)) return DICOM_JSON;
    if (range.essence === 'application/json') return range.essence;
    if (covers(partTypeOf(range) ?? '', DICOM_XML)) return DICOM_XML;
  }
  throw notAcceptable(`${DICOM_JSON}, or multipart/related; type="${DICOM_XML}"`);
}

/** A list of data sets, from batches of DICOM JSON texts. */
export function dataSetsBody(
  type: DataSetType,
  batches: AsyncIterable<string[]> | Iterable<string[]>,
): Body {
  async function* json() {
    let separator = '[';
    for await (const texts of batches) {
      if (texts.length === 0) continue;
      yield separator + texts.join(',');
      separator = ',';
    }
    yield separator === '[' ? '[]' : ']';
  }
  async function* xml() {
    for await (const texts of batches) {
      for (const text of texts)
        yield { contentType: type, body: [Buffer.from(toNativeXml(JSON.parse(text)))] };
    }
  }
  const body =
    type === DICOM_XML ? writeMultipart(type, xml()) : { contentType: type, body: json() };
  return { ...body, compress: true };
}
