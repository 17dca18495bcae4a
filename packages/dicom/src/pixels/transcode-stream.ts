import { DataSet } from '../data-set/data-set.ts';
import type { DicomObject } from '../data-set/dicom-object.ts';
import { groupOf, Tag, tagOf, UNDEFINED_LENGTH } from '../dictionary/tags.ts';
import type { ByteSource } from '../stream/byte-source.ts';
import { type DicomStream, streamDicom } from '../stream/rewrite.ts';
import { encodingOf } from '../uids/transfer-syntaxes.ts';
import { writeDataSet } from '../write/write.ts';
import { evenLength } from './fragments.ts';
import { type Frames, locateFrames } from './frames.ts';
import { type NativeFrame, PixelError } from './layout.ts';
import { recodeFrames } from './recode.ts';
import {
  checkTarget,
  describeRecoding,
  nativeVr,
  needsCodec,
  withNativeIcons,
} from './transcode.ts';

function marker(tag: number, length: number, vr = ''): Buffer {
  const bytes = Buffer.alloc(vr ? 12 : 8);
  bytes.writeUInt16LE(groupOf(tag));
  bytes.writeUInt16LE(tag & 0xffff, 2);
  bytes.write(vr, 4, 'latin1');
  bytes.writeUInt32LE(length, bytes.length - 4);
  return bytes;
}

async function* joined<Item>(...sources: (AsyncIterable<Item> | Item[])[]): AsyncGenerator<Item> {
  for (const source of sources) yield* source;
}

async function* pixelData(
  frames: Frames,
  first: NativeFrame,
  rest: AsyncIterable<NativeFrame>,
  target: string,
) {
  const { native, explicitVr } = encodingOf(target);
  const all = joined([first], rest);
  if (native) {
    const length = first.bytes.length * frames.count;
    yield marker(Tag.PixelData, length + (length % 2), explicitVr ? nativeVr(frames) : '');
    for await (const { bytes } of all)
      yield Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    if (length % 2) yield Buffer.alloc(1);
    return;
  }
  yield Buffer.concat([marker(Tag.PixelData, UNDEFINED_LENGTH, 'OB'), marker(Tag.Item, 0)]);
  for await (const { bytes } of all) {
    const fragment = evenLength(bytes);
    yield marker(Tag.Item, fragment.length);
    yield fragment;
  }
  yield marker(Tag.SequenceDelimitationItem, 0);
}

/** What follows the pixel data. Its text stays in the character set that the head declared. */
async function* trailer(object: DicomObject, source: ByteSource, transferSyntax: string) {
  const { elements } = object.dataSet;
  const after = elements.filter(({ tag }) => tag > Tag.PixelData);
  if (after.length === 0) return;
  const declaration = elements.filter(({ tag }) => tag === Tag.SpecificCharacterSet);
  const dataSet = DataSet.from([...declaration, ...after]);
  let skip = writeDataSet(DataSet.from(declaration), transferSyntax).length;
  for await (const chunk of streamDicom({ ...object, dataSet }, source, {
    format: 'dataSet',
    transferSyntax,
  })) {
    if (chunk.length > skip) yield chunk.subarray(skip);
    skip = Math.max(0, skip - chunk.length);
  }
}

/**
 * Sends out a stored object in another transfer syntax, without loss, holding one frame at a time.
 * It fails before the first byte if the first frame cannot be recoded. It can be iterated once.
 */
export async function transcodeStream(
  object: DicomObject,
  source: ByteSource,
  transferSyntax: string,
  format: 'file' | 'dataSet',
): Promise<DicomStream> {
  checkTarget(object, transferSyntax);
  const dataSet = await withNativeIcons(object, transferSyntax, source);
  const options = { format, transferSyntax };
  if (!needsCodec(object, transferSyntax))
    return streamDicom({ ...object, dataSet }, source, options);
  const { lossy, deflated, bigEndianPixels, native, name } = encodingOf(transferSyntax);
  if (lossy || deflated || bigEndianPixels) {
    throw new PixelError(`pixel data is not recoded to ${name} on the way out`);
  }
  const frames = await locateFrames(object, source);
  const recoded = recodeFrames(frames, transferSyntax, { verify: true });
  const { value: first } = await recoded.next();
  if (native && first.bytes.length * frames.count >= UNDEFINED_LENGTH) {
    throw new PixelError('uncompressed, the pixel data would exceed the limit of 4 GiB');
  }
  describeRecoding(dataSet, frames, first);
  dataSet.delete(tagOf(groupOf(Tag.PixelData), 0));
  const head = DataSet.from(dataSet.elements.filter(({ tag }) => tag < Tag.PixelData));
  const chunks = joined<Buffer>(
    streamDicom({ ...object, dataSet: head }, source, options),
    pixelData(frames, first, recoded, transferSyntax),
    trailer({ ...object, dataSet }, source, transferSyntax),
  );
  return {
    transferSyntax,
    length: undefined,
    [Symbol.asyncIterator]: () => chunks,
  };
}
