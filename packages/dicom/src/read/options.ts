import type { DicomError } from '../errors.ts';

export interface Limits {
  /** Sequences within sequences. */
  readonly maxDepth: number;
  /** Bytes in one value. */
  readonly maxValueLength: number;
  /** Bytes of a deflated data set once inflated. */
  readonly maxInflatedBytes: number;
  /** Elements, items and fragments in one object. */
  readonly maxElements: number;
  /** Bytes of the values that a streamed read keeps in memory. */
  readonly maxHeaderBytes: number;
}

export const defaultLimits: Limits = {
  maxDepth: 64,
  maxValueLength: 0xfffffffe,
  maxInflatedBytes: 4 * 2 ** 30,
  maxElements: 4_000_000,
  maxHeaderBytes: 256 * 2 ** 20,
};

/** Ways to read data that breaks PS3.5. Each is off by default. */
export interface Tolerances {
  /** An odd length is one byte short of the truth. */
  readonly assumeEvenLength?: boolean;
  /** The dictionary's VR wins over an explicit one. */
  readonly preferDictionaryVr?: boolean;
  /** An element with a non-standard VR is in implicit VR. */
  readonly assumeImplicitVr?: boolean;
  /** UN of undefined length holds items in the syntax around it, not in implicit VR. */
  readonly explicitUnSequences?: boolean;
  /** A private element of undefined length is a sequence, whatever the private dictionary says. */
  readonly privateUndefinedLengthAsSequence?: boolean;
  /** Either delimitation item ends whatever is open. */
  readonly replaceWrongDelimiters?: boolean;
  /** OB or OW of undefined length, other than pixel data, is a sequence. */
  readonly undefinedLengthBinaryAsSequence?: boolean;
  /** A VOI LUT Sequence with the VR OW is a sequence. */
  readonly voiLutAsSequence?: boolean;
}

export interface ParseOptions extends Tolerances {
  readonly limits?: Partial<Limits>;
  /** Stop once the top-level element with this tag, or the place for it, has been passed. */
  readonly stopAfter?: number;
  /** Give UN elements of defined length the VR that the dictionary has for them. */
  readonly convertUn?: boolean;
  /** Take the VRs of private elements in implicit VR from the private dictionary. */
  readonly privateDictionary?: boolean;
  /** Refuse top-level Pixel Data of defined length in an encapsulated transfer syntax. */
  readonly requireEncapsulation?: boolean;
}

export interface ReadOptions extends ParseOptions {
  /** `auto`, the default, takes a Part 10 file or a raw data set. */
  readonly format?: 'auto' | 'file' | 'dataSet';
  /** The syntax of a raw data set. Without it the first element decides. */
  readonly transferSyntax?: string;
  /** Let the first element decide even where the file meta information names a syntax. */
  readonly detectTransferSyntax?: boolean;
  /** End the file meta information where its group length says, not where group 0002 ends. */
  readonly useMetaLength?: boolean;
  /** Deflated data has a zlib header. */
  readonly zlibHeader?: boolean;
}

export interface BufferReadOptions extends ReadOptions {
  /** Gets a fault in the data set in place of the caller, who gets what came before the fault. */
  readonly onError?: (error: DicomError) => void;
}

export interface ScanOptions extends ReadOptions {
  /** Binary values longer than this are located but not kept, as pixel data always is. */
  readonly bulkThreshold?: number;
}

export const DEFAULT_BULK_THRESHOLD = 16 * 1024;
