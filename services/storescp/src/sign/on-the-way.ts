// The stored signature does not fit a copy whose pixels were recoded or whose VRs were dropped.
// Such a copy gets a signature of its own, hashed as it goes out and appended at its end.
import { createHash } from 'node:crypto';
import {
  bufferSource,
  DataSet,
  DicomScanner,
  type DicomStream,
  Tag,
  writeDataSet,
} from '@gantry/dicom';
import { feed } from '@gantry/dicom/signature';
import type { ServiceContext } from '@gantry/runtime';
import { loadUnsigned } from '../index/signatures.ts';
import type { StoredObject } from '../index/stored-object.ts';
import { purposeFor } from '../rules/signing.ts';
import { RETRIEVAL_DEADLINE_MS, signerMayAnswer, unlessSignerIsDown } from './for-retrieval.ts';
import { prepareSiteSignature, requestSignatures } from './site-signature.ts';
import { splicePoints } from './stored-signature.ts';

/** All that precedes native pixel data is held in memory, and encapsulated pixel data too. */
const MAX_HELD_BYTES = 32 * 2 ** 20;

/** Reads until everything to sign is located: up to the pixel data, which may be still to come. */
async function readHead(chunks: AsyncIterator<Buffer>, transferSyntax: string) {
  const scanner = new DicomScanner({ format: 'dataSet', transferSyntax });
  const held: Buffer[] = [];
  let located = false;
  for (let length = 0; !located && length <= MAX_HELD_BYTES; ) {
    const next = await chunks.next();
    if (!next.done) {
      held.push(next.value);
      length += next.value.length;
      await scanner.write(next.value);
    }
    located = Boolean(next.done || scanner.partial?.dataSet.has(Tag.PixelData));
  }
  return { head: Buffer.concat(held), object: located ? scanner.partial : undefined };
}

async function* signed(context: ServiceContext, stream: DicomStream, purpose: number) {
  const { transferSyntax } = stream;
  const chunks = stream[Symbol.asyncIterator]();
  const rest = { [Symbol.asyncIterator]: () => chunks };
  try {
    const { head, object } = await readHead(chunks, transferSyntax);
    const [insertAt] = (object && splicePoints(object, head.length)) ?? [];
    if (!object || insertAt === undefined) {
      yield head;
      return yield* rest;
    }
    const dataSet = DataSet.from(object.dataSet.elements.filter((e) => e.tag <= Tag.PixelData));
    const { parts, ...items } = prepareSiteSignature({ ...object, dataSet }, purpose);
    const hash = createHash('sha256');
    const origin = { object, source: bufferSource(head) };
    yield head.subarray(0, insertAt);
    yield writeDataSet(DataSet.of({ MACParametersSequence: [items.parameters] }), transferSyntax);
    yield head.subarray(insertAt);

    const open = parts.find((p) => !Buffer.isBuffer(p) && p.offset + p.length > head.length);
    const split = open ? parts.indexOf(open) : parts.length;
    await feed(hash, parts.slice(0, split), origin);
    let missing = 0;
    if (open && !Buffer.isBuffer(open)) {
      hash.update(head.subarray(open.offset));
      missing = open.offset + open.length - head.length;
    }
    for await (const chunk of rest) {
      hash.update(chunk.subarray(0, missing));
      missing = Math.max(0, missing - chunk.length);
      yield chunk;
    }
    await feed(hash, parts.slice(split + 1), origin);

    const digested = { ...items, digest: hash.digest() };
    await unlessSignerIsDown(context, () =>
      requestSignatures(context, [digested], RETRIEVAL_DEADLINE_MS),
    );
    if (!items.item.has(Tag.Signature)) return;
    yield writeDataSet(DataSet.of({ DigitalSignaturesSequence: [items.item] }), transferSyntax);
  } finally {
    await chunks.return?.();
  }
}

/**
 * Signs a recoded data set, if the site has signed the stored one. The data set must be little
 * endian and end without trailing padding.
 */
export async function signOnTheWay(
  context: ServiceContext,
  stored: StoredObject,
  stream: DicomStream,
): Promise<AsyncIterable<Buffer>> {
  if (!stored.signature || !signerMayAnswer(context)) return stream;
  const [instance] = await loadUnsigned(context.database, [stored.key]);
  const purpose = instance && purposeFor(context.site.current.spec.signing, instance);
  if (!purpose || instance.revision !== stored.revision) return stream;
  return signed(context, stream, purpose);
}
