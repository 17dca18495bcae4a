import { describeTag } from './dictionary/lookup.ts';

export type DicomErrorCode = 'truncated' | 'malformed' | 'limit' | 'unsupported' | 'value';

/** A fault in DICOM data. The message names the element and offset, and never quotes a value. */
export class DicomError extends Error {
  override readonly name = 'DicomError';
  readonly code: DicomErrorCode;
  readonly tag: number | undefined;
  readonly offset: number | undefined;

  constructor(
    code: DicomErrorCode,
    problem: string,
    where: { tag?: number; offset?: number; cause?: unknown } = {},
  ) {
    const element = where.tag === undefined ? '' : describeTag(where.tag);
    const offset = where.offset === undefined ? '' : `at offset ${where.offset}`;
    const place = `${element} ${offset}`.trim();
    super(place ? `${place}: ${problem}` : problem, where.cause ? { cause: where.cause } : {});
    this.code = code;
    this.tag = where.tag;
    this.offset = where.offset;
  }
}
