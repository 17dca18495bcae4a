import {
  createFileMeta,
  DataSet,
  DicomError,
  encodingOf,
  streamDicom,
  Tag,
  TransferSyntax,
  writeFileHeader,
} from '@gantry/dicom';
import { needsCodec, PixelError, transcodeStream } from '@gantry/dicom/pixels';
import { hasDisputedVr, orderedElements } from '@gantry/dicom/signature';
import type { ServiceContext } from '@gantry/runtime';
import { WHOLE_READ_BYTES } from '../files/checked-source.ts';
import { textOf } from '../filing/patient-changes.ts';
import { unpackSignature } from '../index/signatures.ts';
import type { StoredObject } from '../index/stored-object.ts';
import { openFile, receivedHeader } from '../integrity/open-file.ts';
import { withSignatures } from '../sign/on-demand.ts';
import { signOnTheWay } from '../sign/on-the-way.ts';
import { attachSignature } from '../sign/stored-signature.ts';
import type { Alteration } from './copies.ts';
import { alteredDataSet } from './copies.ts';
import { openHeader, openObject, type View } from './open.ts';
import type { Chunks } from './streams.ts';
import { headed, preloaded, readAhead } from './streams.ts';

/** The receiver takes no transfer syntax that the instance can be brought into. */
export class UnacceptableError extends Error {
  override name = 'UnacceptableError';
}

export interface SendOptions {
  view: View;
  format: 'file' | 'dataSet';
  /** The transfer cannot be broken off, so a large file is checked before it begins, not on the way. */
  checkFirst?: boolean;
  /** With any, it goes out as another object. */
  alterations?: readonly Alteration[];
  /** What the receiver takes, the best first. */
  transferSyntaxes(object: StoredObject): readonly string[];
}

export interface Representation {
  transferSyntaxUid: string;
  sopInstanceUid: string;
  chunks: Chunks;
}

const READ_AHEAD = 4;
const PRELOADED_BYTES = 4 * 2 ** 20;

async function asStored(context: ServiceContext, stored: StoredObject, options: SendOptions) {
  const source = openFile(context, stored);
  if (options.checkFirst) await source.check();
  const { fileHeader, dataSet } = await openObject(context, stored, options.view, source);
  return options.format === 'file' ? headed(fileHeader, dataSet) : dataSet;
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
  options: SendOptions,
  target: string,
) {
  const { object, source } = await openHeader(
    context,
    stored,
    options.view === 'received' ? 'received' : 'corrected',
  );
  const recoded = needsCodec(object, target);
  if (recoded) dropPixelSignatures(object.dataSet);
  const signature = options.view === 'signed' ? stored.signature : null;
  // A signature covers VRs, which implicit VR leaves to each reader.
  const isDisputed = !encodingOf(object.transferSyntax).explicitVr && hasDisputedVr(object.dataSet);
  const survives = !recoded && encodingOf(target).explicitVr && !isDisputed;
  if (signature && survives)
    attachSignature(object.dataSet, await unpackSignature(context.database, signature));
  if (!signature || survives) return transcodeStream(object, source, target, options.format);
  const dataSet = DataSet.from(orderedElements(object.dataSet));
  dataSet.delete(Tag.DataSetTrailingPadding);
  const stream = await transcodeStream({ ...object, dataSet }, source, target, 'dataSet');
  const chunks = await signOnTheWay(context, stored, stream);
  if (options.format === 'dataSet') return chunks;
  return headed(writeFileHeader(createFileMeta({ ...stored, transferSyntax: target })), chunks);
}

/** Its file has meta information of its own, as the stored one names the sender. */
async function altered(
  context: ServiceContext,
  stored: StoredObject,
  options: SendOptions,
  target: string,
) {
  const { object, source } = await receivedHeader(context, stored);
  const corrections = options.view === 'received' ? null : stored.corrections;
  const dataSet = await alteredDataSet(object.dataSet, corrections, options.alterations ?? []);
  const sopInstanceUid = textOf(dataSet, Tag.SOPInstanceUID);
  const copy = { ...object, dataSet };
  const stream =
    target === stored.transferSyntaxUid
      ? streamDicom(copy, source, { format: 'dataSet' })
      : await transcodeStream(copy, source, target, 'dataSet');
  const isSigned = options.view === 'signed' && !encodingOf(target).bigEndian;
  const chunks = isSigned ? await signOnTheWay(context, stored, stream) : stream;
  const meta = createFileMeta({ ...stored, sopInstanceUid, transferSyntax: target });
  return {
    sopInstanceUid,
    chunks: options.format === 'file' ? headed(writeFileHeader(meta), chunks) : chunks,
  };
}

/** The instance in the first transfer syntax of the options that it can be brought into. */
async function represent(
  context: ServiceContext,
  stored: StoredObject,
  options: SendOptions,
): Promise<Representation> {
  let problem = 'the receiver takes no transfer syntax for its SOP class';
  for (const transferSyntaxUid of options.transferSyntaxes(stored)) {
    try {
      if (options.alterations?.length)
        return {
          transferSyntaxUid,
          ...(await altered(context, stored, options, transferSyntaxUid)),
        };
      const chunks = await (transferSyntaxUid === stored.transferSyntaxUid
        ? asStored(context, stored, options)
        : transcoded(context, stored, options, transferSyntaxUid));
      return { transferSyntaxUid, sopInstanceUid: stored.sopInstanceUid, chunks };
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
  optionsOf: (stored: Stored) => SendOptions,
): AsyncGenerator<Prepared<Stored>> {
  const signed = withSignatures(context, objects, (stored) => optionsOf(stored).view === 'signed');
  return readAhead(signed, READ_AHEAD, async (stored): Promise<Prepared<Stored>> => {
    const options = optionsOf(stored);
    const open = () => represent(context, stored, options);
    if (stored.size > WHOLE_READ_BYTES) return { stored, open };
    try {
      const opened = await open();
      const ready = { ...opened, chunks: await preloaded(opened.chunks, PRELOADED_BYTES) };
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
