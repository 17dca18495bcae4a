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

/** The dictionary of one signature serves the next, if they have the same elements and certificate. */
let last: { parameters: Buffer; certificate: Buffer; dictionary: Buffer } | undefined;

/** The signature with the bytes that it shares with those of similar images. */
export function withDictionary(bytes: Buffer): { bytes: Buffer; dictionary: Buffer } {
  const {
    syntax,
    insertions: [parameters, own],
  } = decode(bytes);
  if (!last?.parameters.equals(parameters.bytes) || !own.bytes.includes(last.certificate)) {
    const sequence = readDataSet(own.bytes, syntax);
    const item = sequence.item(Tag.DigitalSignaturesSequence);
    for (const tag of ownTags) item?.delete(tag);
    last = {
      parameters: parameters.bytes,
      certificate: item?.bytes(Tag.CertificateOfSigner) ?? own.bytes,
      dictionary: Buffer.concat([parameters.bytes, writeDataSet(sequence, syntax)]),
    };
  }
  return { bytes, dictionary: last.dictionary };
}

/** Puts a signature into the stored data set's bytes, as they pass, without parsing them. */
export class Splicer {
  #position = 0;

  private constructor(private readonly pending: { at: number; bytes: Buffer }[]) {}

  /** Undefined if the object is corrected, deflated or already signed. */
  static of(signature: Buffer): Splicer | undefined {
    const { insertions } = decode(signature);
    return insertions.every(({ at }) => at > 0) ? new Splicer([...insertions]) : undefined;
  }

  whole(bytes: Buffer): Buffer[] {
    return [...this.#next(bytes), ...this.#rest()];
  }

  async *stream(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) yield* this.#next(chunk);
    yield* this.#rest();
  }

  #next(chunk: Buffer): Buffer[] {
    const { pending } = this;
    const start = this.#position;
    this.#position += chunk.length;
    const pieces: Buffer[] = [];
    let from = 0;
    for (let next = pending[0]; next && next.at < this.#position; next = pending[0]) {
      pieces.push(chunk.subarray(from, next.at - start), next.bytes);
      from = next.at - start;
      pending.shift();
    }
    return [...pieces, chunk.subarray(from)];
  }

  #rest(): Buffer[] {
    return this.pending.map(({ bytes }) => bytes);
  }
}
