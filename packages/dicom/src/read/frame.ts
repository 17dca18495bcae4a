import type { DataSet } from '../data-set/data-set.ts';
import type { ByteRange } from '../data-set/element.ts';
import type { Vr } from '../dictionary/vr.ts';
import { type CharacterSet, DEFAULT_CHARACTER_SET } from '../text/character-set.ts';
import type { TransferSyntaxInfo } from '../uids/transfer-syntaxes.ts';

/** An open data set, sequence or series of fragments. */
export interface Frame {
  readonly kind: 'dataSet' | 'sequence' | 'fragments';
  readonly parent: Frame | undefined;
  /** The element that it is, or is an item of. */
  readonly tag: number | undefined;
  readonly vr: Vr;
  readonly start: number;
  /** Infinity while a delimiter is awaited. */
  readonly end: number;
  /** The nearest defined end of this frame and those around it. */
  readonly bound: number;
  readonly depth: number;
  readonly syntax: TransferSyntaxInfo;
  readonly dataSet: DataSet;
  readonly items: DataSet[];
  readonly fragments: Buffer[];
  readonly ranges: ByteRange[];
  characterSet: CharacterSet;
  signed: boolean;
}

export function rootFrame(dataSet: DataSet, syntax: TransferSyntaxInfo): Frame {
  return {
    kind: 'dataSet',
    parent: undefined,
    tag: undefined,
    vr: 'SQ',
    start: 0,
    end: Infinity,
    bound: Infinity,
    depth: 0,
    syntax,
    dataSet,
    items: [],
    fragments: [],
    ranges: [],
    characterSet: DEFAULT_CHARACTER_SET,
    signed: false,
  };
}
