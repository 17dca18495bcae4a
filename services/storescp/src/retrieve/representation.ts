import {
  createFileMeta,
  type DataSet,
  DicomError,
  encodingOf,
  Tag,
  TransferSyntax,
  writeFileHeader,
} from '@gantry/dicom';
import { needsCodec, PixelError, transcodeStream } from '@gantry/dicom/pixels';
import type { ServiceContext } from '@gantry/runtime';
import { openHeader, openObject, type View } from '../outgoing/open.ts';
import type { StoredObject } from '../outgoing/stored-object.ts';
import { attachSignature } from '../signing/attach.ts';
import { withSignatures } from '../signing/on-demand.ts';
import { signOnTheWay } from '../signing/on-the-way.ts';
import { headed, preloaded, readAhead } from './streams.ts';

/** The receiver takes no transfer syntax that the instance can be brought into. */
export class UnacceptableError extends Error {
  override name = 'UnacceptableError';
}

export interface Wish {
  view: View;
  format: 'file' | 'dataSet';
  /** What the receiver takes, the best first. */
  transferSyntaxes(object: StoredObject): readonly string[];
}

export interface Representation {
  transferSyntaxUid: string;
  chunks: AsyncIterable<Buffer>;
}

const READ_AHEAD = 4;
/** A file of this size is read in one piece, so a reader that is dropped leaves nothing open. */
export const SMALL_OBJECT_BYTES = 2 ** 20;
const PRELOADED_BYTES = 4 * 2 ** 20;

async function asStored({ blobs }: ServiceContext, stored: StoredObject, wish: Wish) {
  const { fileHeader, dataSet } = await openObject(blobs, stored, wish.view);
  return wish.format === 'file' ? headed(fileHeader, dataSet) : dataSet;
}

/** A signature over other pixel bytes would only make the copy look tampered with. */
function dropPixelSignatures(dataSet: DataSet): void {
  const broken = dataSet
    .items(Tag.MACParametersSequence)
    .filter((item) => item.numbers(Tag.DataElementsSigned).includes(Tag.PixelData))
    .map((item) => item.number(Tag.MACIDNumber));
  for (const tag of broken.length
    ? [Tag.MACParametersSequence, Tag.DigitalSignaturesSequence]
    : []) {
    const kept = dataSet
      .items(tag)
      .filter((item) => !broken.includes(item.number(Tag.MACIDNumber)));
    if (kept.length) dataSet.set(tag, kept);
    else dataSet.delete(tag);
  }
}

async function transcoded(
  context: ServiceContext,
  stored: StoredObject,
  wish: Wish,
  target: string,
) {
  const { object, source } = await openHeader(
    context.blobs,
    stored,
    wish.view === 'received' ? 'received' : 'corrected',
  );
  const recoded = needsCodec(object, target);
  if (recoded) dropPixelSignatures(object.dataSet);
  const signature = wish.view === 'signed' ? stored.signature : null;
  // A signature covers VRs, so implicit VR would break it.
  const survives = !recoded && encodingOf(target).explicitVr;
  if (signature && survives) attachSignature(object.dataSet, signature);
  if (!signature || survives) return transcodeStream(object, source, target, wish.format);

  object.dataSet.delete(Tag.DataSetTrailingPadding);
  const stream = await transcodeStream(object, source, target, 'dataSet');
  const chunks = await signOnTheWay(context, stored, source, stream);
  if (wish.format === 'dataSet') return chunks;
  return headed(writeFileHeader(createFileMeta({ ...stored, transferSyntax: target })), chunks);
}

/** The instance in the first transfer syntax of the wish that it can be brought into. */
async function represent(
  context: ServiceContext,
  stored: StoredObject,
  wish: Wish,
): Promise<Representation> {
  let problem = 'the receiver takes no transfer syntax for its SOP class';
  for (const transferSyntaxUid of wish.transferSyntaxes(stored)) {
    try {
      const chunks = await (transferSyntaxUid === stored.transferSyntaxUid
        ? asStored(context, stored, wish)
        : transcoded(context, stored, wish, transferSyntaxUid));
      return { transferSyntaxUid, chunks };
    } catch (error) {
      const isUnsupported = error instanceof DicomError && error.code === 'unsupported';
      if (!(error instanceof PixelError) && !isUnsupported) throw error;
      problem = error.message;
    }
  }
  throw new UnacceptableError(`instance ${stored.sopInstanceUid} cannot be sent: ${problem}`);
}

export interface Prepared<Stored> {
  stored: Stored;
  open(): Promise<Representation>;
}

/** The objects in their order. Small ones are read, and transcoded, before their turn. */
export function prepareAll<Stored extends StoredObject>(
  context: ServiceContext,
  objects: AsyncIterable<Stored> | Iterable<Stored>,
  wishFor: (stored: Stored) => Wish,
): AsyncGenerator<Prepared<Stored>> {
  const signed = withSignatures(context, objects, (stored) => wishFor(stored).view === 'signed');
  return readAhead(signed, READ_AHEAD, async (stored): Promise<Prepared<Stored>> => {
    const wish = wishFor(stored);
    const open = () => represent(context, stored, wish);
    if (stored.size > SMALL_OBJECT_BYTES) return { stored, open };
    try {
      const { transferSyntaxUid, chunks } = await open();
      const ready = { transferSyntaxUid, chunks: await preloaded(chunks, PRELOADED_BYTES) };
      return { stored, open: async () => ready };
    } catch (error) {
      return { stored, open: () => Promise.reject(error) };
    }
  });
}

/** Orders what a receiver takes: the stored syntax, then the cheapest change that loses least. */
export function byPreference(stored: string, taken: readonly string[]): string[] {
  const order = [
    stored,
    TransferSyntax.ExplicitVRLittleEndian,
    TransferSyntax.ImplicitVRLittleEndian,
  ];
  const rank = (uid: string) => (order.includes(uid) ? order.indexOf(uid) : order.length);
  return [...new Set(taken)].sort((a, b) => rank(a) - rank(b));
}
