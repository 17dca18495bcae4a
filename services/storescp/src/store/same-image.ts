// Whether an object is the archive's own copy of an image, or the same image in another encoding.

import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { DataElement, ValueElement } from '@gantry/dicom';
import {
  collectBytes,
  DataSet,
  DicomError,
  isGroupLength,
  itemsOfUnknown,
  streamBulk,
  stringsOf,
  Tag,
  valueElement,
  vrInfo,
  withKnownVrs,
} from '@gantry/dicom';
import { haveSamePixels, isEncapsulated, locateFrames, PixelError } from '@gantry/dicom/pixels';
import type { Queryable, ServiceContext } from '@gantry/runtime';
import type { KeptFile } from '../files/kept-file.ts';
import { correctedDataSet } from '../filing/corrections.ts';
import type { KnownInstance } from '../index/instances.ts';
import { isSiteCertificate, unpackSignature } from '../index/signatures.ts';
import type { StoredObject } from '../index/stored-object.ts';
import { DamagedFileError } from '../integrity/damage.ts';
import type { OpenHeader } from '../integrity/open-file.ts';
import { openNewFile, readStoredHeader, receivedHeader } from '../integrity/open-file.ts';

/** These say how a data set is encoded, not what it holds. */
const ofEncoding: number[] = [
  Tag.LengthToEnd,
  Tag.SpecificCharacterSet,
  Tag.DataSetTrailingPadding,
];
const ofSignatures: number[] = [Tag.MACParametersSequence, Tag.DigitalSignaturesSequence];
/** The decoded frames are compared in their place. */
const ofCompression: number[] = [
  Tag.PixelData,
  Tag.ExtendedOffsetTable,
  Tag.ExtendedOffsetTableLengths,
  Tag.EncapsulatedPixelDataValueTotalLength,
  Tag.PhotometricInterpretation,
  Tag.PlanarConfiguration,
];
/** An encoder may note here that it has compressed without loss. */
const ofDerivation: number[] = [Tag.DerivationDescription, Tag.DerivationCodeSequence];
const MAX_UNKNOWN_SEQUENCE_BYTES = 16 * 2 ** 20;

type Pair<Value> = readonly [Value, Value];

function bytesOf({ object, source }: OpenHeader, element: DataElement) {
  if (element.kind === 'bulk') return streamBulk(object, source, element, element.fragments);
  return element.kind === 'value'
    ? [element.bytes]
    : element.kind === 'fragments'
      ? element.fragments
      : [];
}

async function digestOf(file: OpenHeader, element: DataElement): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of bytesOf(file, element)) hash.update(chunk);
  return hash.digest('hex');
}

/** In implicit VR, a private sequence is a value of unknown VR. */
async function itemsOf(file: OpenHeader, element: DataElement): Promise<DataSet[] | undefined> {
  if (element.kind === 'sequence') return element.items;
  if (element.vr !== 'UN' || element.kind === 'fragments') return undefined;
  if (element.kind === 'value') return itemsOfUnknown(element);
  if (element.length > MAX_UNKNOWN_SEQUENCE_BYTES) return undefined;
  return itemsOfUnknown(
    valueElement(element.tag, 'UN', await collectBytes(bytesOf(file, element))),
  );
}

function sameValue(left: ValueElement, right: ValueElement): boolean {
  if (vrInfo[left.vr].type !== 'text' || vrInfo[right.vr].type !== 'text')
    return left.bytes.equals(right.bytes);
  return isDeepStrictEqual(stringsOf(left), stringsOf(right));
}

async function sameElement(
  files: Pair<OpenHeader>,
  left: DataElement,
  right: DataElement,
): Promise<boolean> {
  if (left.kind === 'value' && right.kind === 'value') return sameValue(left, right);
  if (left.kind !== 'sequence' && right.kind !== 'sequence') {
    return (await digestOf(files[0], left)) === (await digestOf(files[1], right));
  }
  const [items, others] = [await itemsOf(files[0], left), await itemsOf(files[1], right)];
  if (!items || items.length !== others?.length) return false;
  for (const [at, item] of items.entries()) {
    if (!(await sameElements(files, [item, others[at] ?? new DataSet()], ofEncoding))) return false;
  }
  return true;
}

async function sameElements(
  files: Pair<OpenHeader>,
  dataSets: Pair<DataSet>,
  ignored: readonly number[],
): Promise<boolean> {
  const tags = new Set(dataSets.flatMap(({ elements }) => elements.map(({ tag }) => tag)));
  for (const tag of tags) {
    if (isGroupLength(tag) || ignored.includes(tag)) continue;
    const [left, right] = dataSets.map((dataSet) => dataSet.get(tag));
    if (!left || !right || !(await sameElement(files, left, right))) return false;
  }
  return true;
}

/** Whether each of the copy's signatures is the site's, or came with the original. */
async function addsNoSignature(
  database: Queryable,
  known: StoredObject,
  original: DataSet,
  copy: DataSet,
): Promise<boolean> {
  const own = original
    .items(Tag.DigitalSignaturesSequence)
    .map((item) => item.bytes(Tag.Signature));
  const current = known.signature && (await unpackSignature(database, known.signature));
  for (const item of copy.items(Tag.DigitalSignaturesSequence)) {
    if (own.some((value) => isDeepStrictEqual(value, item.bytes(Tag.Signature)))) continue;
    const certificate = item.bytes(Tag.CertificateOfSigner);
    if (!certificate?.length) return false;
    if (!current?.includes(certificate) && !(await isSiteCertificate(database, certificate)))
      return false;
  }
  return true;
}

async function compare(
  database: Queryable,
  known: KnownInstance,
  files: Pair<OpenHeader>,
): Promise<boolean> {
  const [{ object: original }, { object: copy }] = files;
  if (!(await addsNoSignature(database, known, original.dataSet, copy.dataSet))) return false;
  const compressed = [original, copy].filter(({ dataSet }) => {
    const pixels = dataSet.get(Tag.PixelData);
    return pixels && isEncapsulated(pixels);
  });
  const isNoted =
    original.transferSyntax !== copy.transferSyntax &&
    compressed.some(({ dataSet }) =>
      /lossless/i.test(dataSet.text(Tag.DerivationDescription) ?? ''),
    );
  const ignored = [
    ofEncoding,
    ofSignatures,
    compressed.length > 0 ? ofCompression : [],
    isNoted ? ofDerivation : [],
  ].flat();
  for (const corrections of [null, known.corrections, ...(known.formerCorrections ?? [])]) {
    const sent =
      (corrections && correctedDataSet(original.dataSet, corrections)) ?? original.dataSet;
    if (!(await sameElements(files, [withKnownVrs(sent), withKnownVrs(copy.dataSet)], ignored)))
      continue;
    if (compressed.length === 0) return true;
    return haveSamePixels(
      await locateFrames(original, files[0].source),
      await locateFrames(copy, files[1].source),
    );
  }
  return false;
}

/**
 * Whether a file differs from a stored instance only by the site's signature, by corrections that
 * the site has made at some time, or by an encoding that loses nothing.
 */
export async function isCopyOf(
  context: ServiceContext,
  database: Queryable,
  known: KnownInstance,
  file: KeptFile,
): Promise<boolean> {
  try {
    const original = await receivedHeader(context, known);
    return await compare(database, known, [
      original,
      await readStoredHeader(openNewFile(context, file), file),
    ]);
  } catch (error) {
    if ([DamagedFileError, DicomError, PixelError].some((kind) => error instanceof kind))
      return false;
    throw error;
  }
}
