import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { type CompletedPart, paginateListObjectsV2, S3 } from '@aws-sdk/client-s3';
import {
  type BlobEntry,
  BlobNotFoundError,
  type BlobSource,
  type BlobStore,
  type ByteRange,
  checkedKey,
  gathered,
  type StagedBlob,
} from './blob-store.ts';

export interface S3Settings {
  bucket: string;
  prefix: string;
  region: string;
  endpoint?: string;
  /** Asked again every minute, so that a rotated Secret takes effect. */
  credentials(): Promise<{ accessKeyId: string; secretAccessKey: string }>;
}

/** With S3's 10,000 parts, an object may have 78 GiB. */
const PART_BYTES = 8 * 1024 * 1024;

const statusOf = (error: unknown): unknown => Object(error).$metadata?.httpStatusCode;

export class S3Store implements BlobStore {
  private readonly s3: S3;

  constructor(private readonly settings: S3Settings) {
    // The SDK warns at each start under Node 20; its version is pinned to one that runs there.
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
    this.s3 = new S3({
      region: settings.region,
      endpoint: settings.endpoint,
      forcePathStyle: settings.endpoint !== undefined,
      // The SDK renews credentials five minutes before they expire.
      credentials: async () => ({
        ...(await settings.credentials()),
        expiration: new Date(Date.now() + 6 * 60_000),
      }),
      // Any other mode may look for a cloud's metadata service.
      defaultsMode: 'standard',
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
      requestHandler: {
        connectionTimeout: 10_000,
        socketTimeout: 30_000,
        httpAgent: { maxSockets: 512 },
        httpsAgent: { maxSockets: 512 },
      },
    });
  }

  async put(key: string | (() => string), source: BlobSource): Promise<BlobEntry> {
    const parts = gathered(source, PART_BYTES);
    try {
      const first = Buffer.concat((await parts.next()).value ?? []);
      const finalKey = checkedKey(key);
      const object = this.object(finalKey);
      let size = first.length;
      if (size < PART_BYTES) await this.s3.putObject({ ...object, Body: first });
      else size = await this.putParts(object, first, parts);
      return { key: finalKey, size, modifiedAt: new Date() };
    } finally {
      await parts.return(undefined);
    }
  }

  async stage(key: string | (() => string), source: BlobSource): Promise<StagedBlob> {
    return { ...(await this.put(key, source)), durable: Promise.resolve() };
  }

  async read(key: string, { start = 0, end }: ByteRange = {}): Promise<Readable> {
    if (end !== undefined && end <= start) {
      if (!(await this.stat(key))) throw new BlobNotFoundError(key);
      return Readable.from([]);
    }
    const whole = start === 0 && end === undefined;
    const Range = whole ? undefined : `bytes=${start}-${end === undefined ? '' : end - 1}`;
    try {
      const { Body } = await this.s3.getObject({ ...this.object(key), Range });
      if (Body instanceof Readable) return Body;
      throw new Error(`S3 sent no body for ${key}`);
    } catch (error) {
      if (statusOf(error) === 416) return Readable.from([]);
      throw Object(error).name === 'NoSuchKey' ? new BlobNotFoundError(key, error) : error;
    }
  }

  async readBytes(key: string, range?: ByteRange): Promise<Buffer> {
    return buffer(await this.read(key, range));
  }

  async stat(key: string): Promise<BlobEntry | undefined> {
    try {
      const head = await this.s3.headObject(this.object(key));
      return { key, size: head.ContentLength ?? 0, modifiedAt: head.LastModified ?? new Date() };
    } catch (error) {
      if (statusOf(error) === 404) return undefined;
      throw error;
    }
  }

  async delete(key: string): Promise<void> {
    await this.s3.deleteObject(this.object(key));
  }

  async *list(prefix: string): AsyncGenerator<BlobEntry> {
    const query = { Bucket: this.settings.bucket, Prefix: this.settings.prefix + prefix };
    for await (const page of paginateListObjectsV2({ client: this.s3 }, query)) {
      for (const { Key = '', Size = 0, LastModified = new Date() } of page.Contents ?? []) {
        yield { key: Key.slice(this.settings.prefix.length), size: Size, modifiedAt: LastModified };
      }
    }
  }

  async reclaim(idleMs: number): Promise<number> {
    const { bucket: Bucket, prefix: Prefix } = this.settings;
    const listed = await this.s3.listMultipartUploads({ Bucket, Prefix }).catch((error) => {
      // Some servers answer so when the bucket has no uploads.
      if (error.name !== 'NoSuchUpload') throw error;
    });
    let removed = 0;
    for (const { Key, UploadId, Initiated } of listed?.Uploads ?? []) {
      const { Parts = [] } = await this.s3.listParts({ Bucket, Key, UploadId });
      const touched = [Initiated, ...Parts.map((part) => part.LastModified)].map(Number);
      if (touched.some((time) => Date.now() - time < idleMs)) continue;
      await this.s3.abortMultipartUpload({ Bucket, Key, UploadId });
      removed++;
    }
    return removed;
  }

  private object(key: string) {
    return { Bucket: this.settings.bucket, Key: this.settings.prefix + checkedKey(key) };
  }

  private async putParts(
    object: { Bucket: string; Key: string },
    first: Buffer,
    rest: AsyncIterable<Uint8Array[]>,
  ): Promise<number> {
    const upload = { ...object, UploadId: (await this.s3.createMultipartUpload(object)).UploadId };
    const Parts: CompletedPart[] = [];
    let size = 0;
    const send = async (Body: Buffer) => {
      const PartNumber = Parts.length + 1;
      const { ETag } = await this.s3.uploadPart({ ...upload, PartNumber, Body });
      Parts.push({ PartNumber, ETag });
      size += Body.length;
    };
    try {
      await send(first);
      for await (const chunks of rest) await send(Buffer.concat(chunks));
      await this.s3.completeMultipartUpload({ ...upload, MultipartUpload: { Parts } });
      return size;
    } catch (error) {
      // If this fails too, `reclaim` removes the parts later.
      await this.s3.abortMultipartUpload(upload).catch(() => {});
      throw error;
    }
  }
}
