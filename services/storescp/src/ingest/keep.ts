import { type DataSet, type DicomObject, describeTag, Tag } from '@gantry/dicom';
import type { BlobStore } from '@gantry/runtime';
import type { IngestRequest } from '../archive.ts';
import { Inspection } from '../files/inspection.ts';
import type { KeptFile } from '../files/kept-file.ts';
import { newBlobKey } from '../files/layout.ts';
import { storedFileHeader } from '../files/provenance.ts';
import { acceptanceOf, acceptsSyntax } from './acceptance.ts';
import { describeImage, type Image, isUsableUid } from './image.ts';
import type { Policy } from './policy.ts';
import { Refusal } from './refusal.ts';

const pixelTags: number[] = [Tag.PixelData, Tag.FloatPixelData, Tag.DoubleFloatPixelData];

/** An element costs far more in memory than its 8 bytes on the wire. */
const BYTES_PER_ELEMENT = 64;

function checkValueLengths(header: DataSet, limit: number): void {
  for (const [element] of header.walk()) {
    const { kind, tag } = element;
    const length = kind === 'bulk' ? element.length : kind === 'value' ? element.bytes.length : 0;
    if (length <= limit || pixelTags.includes(tag)) continue;
    throw new Refusal('limit-exceeded', `maxValueLength ${limit} exceeded: ${describeTag(tag)}`);
  }
}

function check(image: Image, request: IngestRequest): void {
  const { storage, device } = image.policy;
  const rule = acceptanceOf(storage.accept, image.sopClassUid);
  if (!rule) throw new Refusal('class-not-accepted', `Class ${image.sopClassUid} is not accepted`);
  if (!acceptsSyntax(rule, request.transferSyntaxUid)) {
    throw new Refusal('class-not-accepted', 'The transfer syntax is not accepted for this class');
  }
  if (request.sopClassUid && request.sopClassUid !== image.sopClassUid) {
    throw new Refusal('uid-mismatch', 'SOP Class UID differs between command and data set');
  }
  const differs = request.sopInstanceUid && request.sopInstanceUid !== image.sopInstanceUid;
  if (differs && !device.storage.acceptUidMismatch) {
    throw new Refusal('uid-mismatch', 'SOP Instance UID differs between command and data set');
  }
  if (request.studyInstanceUid && request.studyInstanceUid !== image.studyInstanceUid) {
    throw new Refusal('other-study', 'The instance belongs to another study');
  }
  const missingId = device.storage.missingPatientId ?? storage.patients.missingId;
  if (image.patient.id === '' && missingId === 'Refuse') {
    throw new Refusal('patient-missing', `${describeTag(Tag.PatientID)} is missing`);
  }
  if (image.patient.name === '' && storage.patients.missingName === 'Refuse') {
    throw new Refusal('patient-missing', `${describeTag(Tag.PatientName)} is missing`);
  }
  const { maxValueLength } = storage.limits;
  if (maxValueLength) checkValueLengths(image.header, maxValueLength);
}

async function* uninterrupted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  try {
    yield* chunks;
  } catch (cause) {
    throw new Refusal('interrupted', 'The transfer ended before the object did', { cause });
  }
}

export interface Kept {
  image: Image;
  file: KeptFile;
  object: DicomObject;
  /** No commit may name the file before this resolves. */
  durable: Promise<void>;
}

/**
 * Streams the data set to the blob store, hashing and checking it on the way. What is refused here
 * never becomes a file.
 */
export async function keep(
  blobs: BlobStore,
  request: IngestRequest,
  policy: Policy,
): Promise<Kept> {
  const { sender, transferSyntaxUid: transferSyntax } = request;
  const { maxHeaderBytes, maxInflatedBytes } = policy.storage.limits;
  const maxElements = Math.floor(maxHeaderBytes / BYTES_PER_ELEMENT);
  const limits = { maxHeaderBytes, maxInflatedBytes, maxElements };
  const inspection = new Inspection({ transferSyntax, limits });
  const [sopClassUid, sopInstanceUid] = [request.sopClassUid, request.sopInstanceUid].map((uid) =>
    isUsableUid(uid) ? uid : undefined,
  );
  const fileHeader = storedFileHeader(
    { transferSyntax, sopClassUid, sopInstanceUid, ...request.named },
    { sender, receivedAt: new Date().toISOString() },
  );
  let read: Pick<Kept, 'image' | 'object'> | undefined;
  const bytes = inspection.file(fileHeader, uninterrupted(request.dataSet), (object) => {
    read = { object, image: describeImage(object.dataSet, sender, policy) };
    check(read.image, request);
  });
  const key = () => newBlobKey(policy, sender, inspection.scanner.partial?.dataSet);
  const blob = await blobs.stage(key, bytes);
  if (!read) throw new Error('the blob store took a file without reading it to its end');
  const sha256 = inspection.sha256();
  const file = {
    blobKey: blob.key,
    size: blob.size,
    dataSetOffset: fileHeader.length,
    transferSyntaxUid: transferSyntax,
    sha256,
    receivedSha256: sha256,
  };
  return { ...read, file, durable: blob.durable };
}
