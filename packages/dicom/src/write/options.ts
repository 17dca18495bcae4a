import type { DataSet } from '../data-set/data-set.ts';

export interface EncodeOptions {
  /** The length form of sequences and items. By default each keeps its own. */
  readonly lengths?: 'keep' | 'defined' | 'undefined';
  /** By default group lengths are recalculated only if the data set or its encoding changed. */
  readonly groupLengths?: 'recalculate' | 'create' | 'remove';
  /** Data Set Trailing Padding: kept by default, removed, or made to reach these multiples. */
  readonly padding?: 'keep' | 'remove' | { readonly file: number; readonly item: number };
  /** Bring values that were read with an odd length to an even one. */
  readonly padOddValues?: boolean;
  /** Write the VRs that were added after 1993 as OB. */
  readonly only1993Vrs?: boolean;
  /** Fail on a sequence or item of 4 GiB or more, in place of giving it undefined length. */
  readonly refuseOversized?: boolean;
  /** 0 to 9, for a deflated syntax. */
  readonly compressionLevel?: number;
}

/** What is written; a `DicomObject` will do. */
export interface Writable {
  readonly dataSet: DataSet;
  readonly transferSyntax: string;
  /** Missing elements are added, and the SOP and transfer syntax UIDs brought up to date. */
  readonly meta?: DataSet | undefined;
  readonly preamble?: Buffer | undefined;
}

export interface WriteOptions extends EncodeOptions {
  /** A Part 10 file, the default, or the data set alone. */
  readonly format?: 'file' | 'dataSet';
  /** The syntax to convert to. Both it and the object's must be native, or they must be equal. */
  readonly transferSyntax?: string;
}
