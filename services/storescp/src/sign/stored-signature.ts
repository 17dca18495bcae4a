// The site's signature as the index gives it, and how it joins an outgoing object.
//
//   byte 0        format, 1
//   byte 1        the syntax of the two sequences, as an index into SYNTAXES
//   bytes 2-13    where each sequence belongs in the stored data set; 0 if it cannot be spliced
//   bytes 14-17   the length of the first sequence
//   then          MAC Parameters Sequence and Digital Signatures Sequence, with one item each
import {
  DataSet,
  type DicomObject,
  encodingOf,
  groupOf,
  readDataSet,
  Tag,
  TransferSyntax,
  vrInfo,
  writeDataSet,
} from '@gantry/dicom';
import { addSignature, type SignatureItems } from '@gantry/dicom/signature';

const FORMAT = 1;
const HEADER_LENGTH = 18;
const SYNTAXES = [
  TransferSyntax.ExplicitVRLittleEndian,
  TransferSyntax.ImplicitVRLittleEndian,
  TransferSyntax.ExplicitVRBigEndian,
];

/** Offsets into the stored data set. */
export type SplicePoints = [parameters: number, signature: number];

/** Where the sequences go in an object that is as it was read from a file of this size. */
export function splicePoints(object: DicomObject, size: number): SplicePoints | undefined {
  const { dataSet, dataSetOffset, transferSyntax } = object;
  const { deflated, explicitVr } = encodingOf(transferSyntax);
  const groups = [Tag.MACParametersSequence, Tag.DigitalSignaturesSequence].map(groupOf);
  const plain = dataSet.elements.every(
    ({ tag, nonStandardVr }, index, all) =>
      !groups.includes(groupOf(tag)) &&
      nonStandardVr === undefined &&
      tag > (all[index - 1]?.tag ?? -1),
  );
  if (deflated || !plain || dataSet.modified) return undefined;
  const placeOf = (tag: number) => {
    const next = dataSet.elements.find((element) => element.tag > tag);
    if (next?.offset === undefined) return size - dataSetOffset;
    return next.offset - (explicitVr && vrInfo[next.vr].longLength ? 12 : 8) - dataSetOffset;
  };
  return [placeOf(Tag.MACParametersSequence), placeOf(Tag.DigitalSignaturesSequence)];
}

export function encodeSignature(
  { parameters, item }: SignatureItems,
  transferSyntax: string,
  points: SplicePoints | undefined,
): Buffer {
  const { explicitVr, bigEndian } = encodingOf(transferSyntax);
  const syntax = bigEndian ? 2 : Number(!explicitVr);
  const first = writeDataSet(DataSet.of({ MACParametersSequence: [parameters] }), SYNTAXES[syntax]);
  const second = writeDataSet(DataSet.of({ DigitalSignaturesSequence: [item] }), SYNTAXES[syntax]);
  const header = Buffer.alloc(HEADER_LENGTH);
  header.set([FORMAT, syntax]);
  header.writeUIntLE(points?.[0] ?? 0, 2, 6);
  header.writeUIntLE(points?.[1] ?? 0, 8, 6);
  header.writeUInt32LE(first.length, 14);
  return Buffer.concat([header, first, second]);
}

function decode(signature: Buffer) {
  const syntax = SYNTAXES[signature.readUInt8(1)];
  if (signature[0] !== FORMAT || !syntax) throw new Error('a stored signature has an unknown form');
  const split = HEADER_LENGTH + signature.readUInt32LE(14);
  return {
    syntax,
    insertions: [
      { at: signature.readUIntLE(2, 6), bytes: signature.subarray(HEADER_LENGTH, split) },
      { at: signature.readUIntLE(8, 6), bytes: signature.subarray(split) },
    ] as const,
  };
}

/** Adds the signature to the corrected data set that it was made for. */
export function attachSignature(dataSet: DataSet, signature: Buffer): void {
  const sequences = readDataSet(signature.subarray(HEADER_LENGTH), decode(signature).syntax);
  const parameters = sequences.item(Tag.MACParametersSequence);
  const item = sequences.item(Tag.DigitalSignaturesSequence);
  if (!parameters || !item) throw new Error('a stored signature lacks one of its sequences');
  addSignature(dataSet, { parameters, item });
}

const ownTags = [
  Tag.DigitalSignatureUID,
  Tag.DigitalSignatureDateTime,
  Tag.Signature,
  Tag.CertifiedTimestamp,
];

/** The signature with the bytes that it shares with those of similar images. */
export function withDictionary(bytes: Buffer): { bytes: Buffer; dictionary: Buffer } {
  const {
    syntax,
    insertions: [parameters, own],
  } = decode(bytes);
  const sequence = readDataSet(own.bytes, syntax);
  for (const tag of ownTags) sequence.item(Tag.DigitalSignaturesSequence)?.delete(tag);
  return { bytes, dictionary: Buffer.concat([parameters.bytes, writeDataSet(sequence, syntax)]) };
}

async function* spliced(chunks: AsyncIterable<Buffer>, pending: { at: number; bytes: Buffer }[]) {
  let position = 0;
  for await (let chunk of chunks) {
    for (let next = pending[0]; next && next.at < position + chunk.length; next = pending[0]) {
      if (next.at > position) yield chunk.subarray(0, next.at - position);
      yield next.bytes;
      chunk = chunk.subarray(next.at - position);
      position = next.at;
      pending.shift();
    }
    position += chunk.length;
    yield chunk;
  }
  for (const { bytes } of pending) yield bytes;
}

/**
 * Puts the signature into the stored data set's bytes without parsing them. Undefined, with the
 * chunks untouched, if the object is corrected, deflated or already signed.
 */
export function spliceSignature(
  chunks: AsyncIterable<Buffer>,
  signature: Buffer,
): AsyncIterable<Buffer> | undefined {
  const { insertions } = decode(signature);
  return insertions.every(({ at }) => at > 0) ? spliced(chunks, [...insertions]) : undefined;
}
