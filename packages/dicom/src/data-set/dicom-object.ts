import type { DataSet } from './data-set.ts';

/** A Part 10 file or a raw data set that was read. */
export interface DicomObject {
  readonly dataSet: DataSet;
  readonly transferSyntax: string;
  /** The file meta information; a raw data set has none. */
  readonly meta?: DataSet | undefined;
  readonly preamble?: Buffer | undefined;
  /**
   * Where the data set begins. Element offsets count from the start of the input, but in a
   * deflated object from the start of the inflated data set.
   */
  readonly dataSetOffset: number;
}

// Declared here, as errors are a layer below data sets.
declare module '../errors.ts' {
  interface DicomError {
    /** What the reader had when it failed. */
    partial?: DicomObject;
  }
}
