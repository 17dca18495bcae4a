import { createFileMeta, streamDicom, withKnownVrs, writeFileHeader } from '@gantry/dicom';
import type { ServiceContext } from '@gantry/runtime';
import type { CheckedSource } from '../files/checked-source.ts';
import { unpackSignature } from '../index/signatures.ts';
import type { IndexedFile, StoredObject } from '../index/stored-object.ts';
import type { OpenHeader } from '../integrity/open-file.ts';
import { openFile, openFileForParts, readStoredHeader } from '../integrity/open-file.ts';
import { attachSignature, Splicer } from '../sign/stored-signature.ts';
import type { Chunks } from './streams.ts';

/** `signed` is the corrected view with the site's signature, once there is one. */
export type View = 'received' | 'corrected' | 'signed';

export interface OpenObject {
  /** The preamble and the meta information, which make a Part 10 file of the data set. */
  fileHeader: Buffer;
  dataSet: Chunks;
}

async function signatureIn({ database }: ServiceContext, { signature }: StoredObject, view: View) {
  return view === 'signed' && signature ? unpackSignature(database, signature) : undefined;
}

/** The same for one revision of an instance, whenever it is asked for: a signature rests on it. */
export async function openHeader(
  context: ServiceContext,
  stored: StoredObject,
  view: View,
  source = openFile(context, stored),
): Promise<OpenHeader> {
  const header = await readStoredHeader(
    source,
    stored,
    view === 'received' ? null : stored.corrections,
  );
  const signature = await signatureIn(context, stored, view);
  if (signature) attachSignature(header.object.dataSet, signature);
  return signature ? { ...header, altered: true } : header;
}

/** For a request that wants single values, by the paths that the instance's metadata gives. */
export async function openParts(
  context: ServiceContext,
  stored: StoredObject,
  view: View,
): Promise<OpenHeader> {
  const header = await openHeader(context, stored, view, await openFileForParts(context, stored));
  return { ...header, object: { ...header.object, dataSet: withKnownVrs(header.object.dataSet) } };
}

async function unparsed(source: CheckedSource, splicer: Splicer | undefined): Promise<Chunks> {
  const whole = await source.whole();
  if (whole) return splicer?.whole(whole) ?? [whole];
  return splicer?.stream(source.readAll()) ?? source.readAll();
}

export async function openObject(
  context: ServiceContext,
  stored: StoredObject,
  view: View,
  source: CheckedSource,
): Promise<OpenObject> {
  const fileHeader = writeFileHeader(
    createFileMeta({ ...stored, transferSyntax: stored.transferSyntaxUid }),
  );
  if (view === 'received' || !stored.corrections) {
    const signature = await signatureIn(context, stored, view);
    const splicer = signature && Splicer.of(signature);
    if (splicer || !signature) return { fileHeader, dataSet: await unparsed(source, splicer) };
  }
  const { object, altered } = await openHeader(context, stored, view, source);
  return {
    fileHeader,
    dataSet: altered ? streamDicom(object, source, { format: 'dataSet' }) : source.readAll(),
  };
}

/** The file as it lies in the blob store. */
export async function* storedBytes(
  context: ServiceContext,
  file: IndexedFile,
): AsyncGenerator<Buffer> {
  const source = openFile(context, file);
  await source.check();
  yield await context.blobs.readBytes(file.blobKey, { end: file.dataSetOffset });
  yield* source.readAll();
}
