import { type DataSet, type DicomObject, describeTag, Tag } from '@gantry/dicom';
import type { BlobStore } from '@gantry/runtime';
import type { KeptFile } from '../files/kept-file.ts';
import { newBlobKey } from '../files/layout.ts';
import { storedFileHeader } from '../files/provenance.ts';
import { keepRules } from '../files/rules.ts';
import { writeFile } from '../files/write.ts';
import { describeImage, type Image, isUsableUid } from '../filing/image.ts';
import type { Policy } from '../filing/policy.ts';
import { Refusal } from '../filing/refusal.ts';
import { acceptanceOf, acceptsSyntax } from '../rules/acceptance.ts';
import type { IngestRequest } from './request.ts';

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
  const { storage, device, rules } = image.policy;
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
  if (image.patient.id === '' && rules.missingId === 'Refuse') {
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

export interface ReceivedFile {
  image: Image;
  file: KeptFile;
  object: DicomObject;
  /** The data set's bytes, if they are few enough to have been kept. */
  small: Buffer[] | undefined;
  /** No commit may name the file before this resolves. */
  durable: Promise<void>;
}

/**
 * Streams the data set to the blob store, hashing and checking it on the way. What is refused here
 * never becomes a file.
 */
export async function receiveFile(
  blobs: BlobStore,
  request: IngestRequest,
  policy: Policy,
): Promise<ReceivedFile> {
  const { sender, transferSyntaxUid: transferSyntax } = request;
  const { maxHeaderBytes, maxInflatedBytes } = policy.storage.limits;
  const maxElements = Math.floor(maxHeaderBytes / BYTES_PER_ELEMENT);
  const limits = { maxHeaderBytes, maxInflatedBytes, maxElements };
  const [sopClassUid, sopInstanceUid] = [request.sopClassUid, request.sopInstanceUid].map((uid) =>
    isUsableUid(uid) ? uid : undefined,
  );
  const fileHeader = storedFileHeader(
    { transferSyntax, sopClassUid, sopInstanceUid, ...request.named },
    { sender, receivedAt: new Date().toISOString(), rules: await keepRules(blobs, policy.rules) },
  );
  let image: Image | undefined;
  const written = await writeFile(blobs, {
    fileHeader,
    dataSet: uninterrupted(request.dataSet),
    scan: { transferSyntax, limits },
    key: (header, sha256) => newBlobKey(policy, sender, header, sha256),
    accept({ dataSet }) {
      image = describeImage(dataSet, sender, policy);
      check(image, request);
    },
  });
  if (!image) throw new Error('a file was written without being checked');
  return { ...written, image };
}
