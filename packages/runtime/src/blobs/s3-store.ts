import { createHash } from 'node:crypto';
import { Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import {
  type CompletedPart,
  type MultipartUpload,
  paginateListObjectsV2,
  S3,
} from '@aws-sdk/client-s3';
import {
  type BlobEntry,
  BlobNotFoundError,
  type BlobSource,
  type BlobStore,
  type ByteRange,
  checkedKey,
  gathered,
  OWN_FOLDERS,
  type StagedBlob,
} from './blob-store.ts';

export interface S3Settings {
  bucket: string;
  prefix: string;
  region: string;
  endpoint?: string;
  /** PEM. */
  ca?: Buffer;
  /** Without an expiration they are asked for again every minute, so that a rotated Secret takes effect. */
  credentials(): Promise<{ accessKeyId: string; secretAccessKey: string; expiration?: Date }>;
}

/** With S3's 10,000 parts, an object may have 78 GiB. */
const PART_BYTES = 8 * 1024 * 1024;

const statusOf = (error: unknown): unknown => Object(error).$metadata?.httpStatusCode;

/** A small write is made while its transaction holds locks, so it is given up sooner. */
const SMALL_BYTES = 64 * 1024;
const SMALL_WRITE_MS = 8_000;

/** Object Lock takes no write without a checksum, and this is the one that every server knows. */
const checked = (Body: Buffer) => ({
  Body,
  ContentMD5: createHash('md5').update(Body).digest('base64'),
});

/**
 * A reader that pauses leaves the connection silent, until either end closes it. So a body that breaks
 * off is asked for again from there, for as long as that brings more.
 */
async function* resuming(first: Readable, after: (bytes: number) => Promise<Readable>) {
  let length = 0;
  for (let [body, before] = [first, -1]; ; body = await after(length)) {
    try {
      for await (const chunk of body) {
        length += chunk.length;
        yield chunk;
      }
      return;
    } catch (error) {
      if (length === before) throw error;
      before = length;
    }
  }
}

export class S3Store implements BlobStore {
  private readonly s3: S3;

  constructor(private readonly settings: S3Settings) {
    // The SDK warns at each start under Node 20; its version is pinned to one that runs there.
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
    const httpAgent = new HttpAgent({ keepAlive: true, maxSockets: 512 });
    const httpsAgent = new HttpsAgent({ keepAlive: true, maxSockets: 512, ca: settings.ca });
    this.s3 = new S3({
      region: settings.region,
      endpoint: settings.endpoint,
      forcePathStyle: settings.endpoint !== undefined,
      // The SDK renews credentials five minutes before they expire.
      credentials: async () => ({
        expiration: new Date(Date.now() + 6 * 60_000),
        ...(await settings.credentials()),
      }),
      // Any other mode may look for a cloud's metadata service.
      defaultsMode: 'standard',
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
      // It costs a round trip, and the SDK may use other connections for it, which trust no private authority.
      expectContinueHeader: false,
      requestHandler: {
        connectionTimeout: 10_000,
        socketTimeout: 20_000,
        throwOnRequestTimeout: true,
        httpAgent,
        httpsAgent,
      },
    });
    // One dead connection casts doubt on those that rest, which would each be found out in turn.
    this.s3.middlewareStack.add(
      (next) => (call) =>
        next(call).catch((error) => {
          const resting = [httpAgent, httpsAgent].flatMap((agent) =>
            Object.values(agent.freeSockets).flat(),
          );
          if (error.name === 'TimeoutError') for (const socket of resting) socket?.destroy();
          throw error;
        }),
      { step: 'deserialize' },
    );
  }

  async put(key: string | (() => string), source: BlobSource): Promise<BlobEntry> {
    const parts = gathered(source, PART_BYTES);
    try {
      const first = Buffer.concat((await parts.next()).value ?? []);
      const finalKey = checkedKey(key);
      const object = this.object(finalKey);
      let size = first.length;
      const requestTimeout = size < SMALL_BYTES ? SMALL_WRITE_MS : undefined;
      if (size < PART_BYTES)
        await this.s3.putObject({ ...object, ...checked(first) }, { requestTimeout });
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
    const { body, tag } = await this.get(key, start, end);
    const rest = async (bytes: number) =>
      start + bytes === end
        ? Readable.from([])
        : (await this.get(key, start + bytes, end, tag)).body;
    return Readable.from(resuming(body, rest), { highWaterMark: 1 }).once('close', () =>
      body.destroy(),
    );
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

  space = async () => undefined;

  async reclaim(idleMs: number): Promise<number> {
    const { bucket: Bucket, prefix: Prefix } = this.settings;
    let removed = 0;
    for await (const { Key, UploadId, Initiated } of this.uploads()) {
      if (!OWN_FOLDERS.some((folder) => Key?.startsWith(Prefix + folder))) continue;
      const { Parts = [] } = await this.s3.listParts({ Bucket, Key, UploadId });
      const touched = [Initiated, ...Parts.map((part) => part.LastModified)].map(Number);
      if (touched.some((time) => Date.now() - time < idleMs)) continue;
      await this.s3.abortMultipartUpload({ Bucket, Key, UploadId });
      removed++;
    }
    return removed;
  }

  private async *uploads(): AsyncGenerator<MultipartUpload> {
    const { bucket: Bucket, prefix: Prefix } = this.settings;
    for (let marker = {}; ; ) {
      const page = await this.s3
        .listMultipartUploads({ Bucket, Prefix, ...marker })
        .catch((error) => {
          // Some servers answer so when the bucket has no uploads.
          if (error.name !== 'NoSuchUpload') throw error;
        });
      yield* page?.Uploads ?? [];
      if (!page?.IsTruncated || !page.NextKeyMarker) return;
      marker = { KeyMarker: page.NextKeyMarker, UploadIdMarker: page.NextUploadIdMarker };
    }
  }

  private async get(key: string, start: number, end: number | undefined, IfMatch?: string) {
    const whole = start === 0 && end === undefined;
    const Range = whole ? undefined : `bytes=${start}-${end === undefined ? '' : end - 1}`;
    try {
      const { Body, ETag } = await this.s3.getObject({ ...this.object(key), Range, IfMatch });
      if (Body instanceof Readable) return { body: Body, tag: ETag };
      throw new Error(`S3 sent no body for ${key}`);
    } catch (error) {
      if (statusOf(error) === 416) return { body: Readable.from([]) };
      throw Object(error).name === 'NoSuchKey' ? new BlobNotFoundError(key, error) : error;
    }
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
      const { ETag } = await this.s3.uploadPart({ ...upload, PartNumber, ...checked(Body) });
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
