import { DicomError } from '../errors.ts';
import { defaultLimits, type ReadOptions } from './options.ts';

/** Loaded on first use, to keep it out of every command's start-up. */
export const zlib = () => process.getBuiltinModule('node:zlib');

export const inflatedLimit = (options: ReadOptions): number =>
  options.limits?.maxInflatedBytes ?? defaultLimits.maxInflatedBytes;

export function inflatedTooLarge(options: ReadOptions): DicomError {
  const problem = `the limit maxInflatedBytes (${inflatedLimit(options)}) is exceeded`;
  return new DicomError('limit', problem);
}

/** Explains an error of zlib's. `offset` is how far the compressed input had been read. */
export function inflateError(cause: unknown, offset: number, options: ReadOptions): DicomError {
  if (cause instanceof DicomError) return cause;
  const code = cause instanceof Error && 'code' in cause ? cause.code : undefined;
  if (code === 'ERR_BUFFER_TOO_LARGE') return inflatedTooLarge(options);
  return code === 'Z_BUF_ERROR'
    ? new DicomError('truncated', 'the deflated data ends early', { offset, cause })
    : new DicomError('malformed', 'the data up to here is not valid deflate', { offset, cause });
}

export function inflateAll(bytes: Buffer, start: number, options: ReadOptions): Buffer {
  const inflate = options.zlibHeader ? zlib().inflateSync : zlib().inflateRawSync;
  try {
    const maxOutputLength = Math.min(inflatedLimit(options), 2 ** 32 - 1);
    return inflate(bytes.subarray(start), { maxOutputLength });
  } catch (cause) {
    throw inflateError(cause, bytes.length, options);
  }
}

export function createInflater(options: ReadOptions = {}) {
  const create = options.zlibHeader ? zlib().createInflate : zlib().createInflateRaw;
  return create({ chunkSize: 64 * 1024 });
}
