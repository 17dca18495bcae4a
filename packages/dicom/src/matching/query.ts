import type { Vr } from '../dictionary/vr.ts';

/** What one key asks of an attribute (PS3.4 C.2.2.2). Texts are in the form of `comparable`. */
export type Condition =
  | { kind: 'universal' }
  /** The attribute is absent or has no value. */
  | { kind: 'empty' }
  /** Single value matching, and lists: some value equals one of these. */
  | { kind: 'values'; values: string[] }
  /** Some value fits one of these, in which `*` and `?` are wild. */
  | { kind: 'wildcard'; patterns: string[] }
  /** Dates and times, single ones too. Both ends are included, and compare as text. */
  | { kind: 'range'; from?: string; to?: string }
  /** On a date key: the date followed by the time in `timeTag` lies in this range. */
  | { kind: 'period'; timeTag: number; from?: string; to?: string }
  /** Some item meets all of the key's `itemKeys`. */
  | { kind: 'sequence' };

export interface QueryKey {
  tag: number;
  vr: Vr;
  condition: Condition;
  /** For a sequence, the keys of its item. Without any, whole items are asked for. */
  itemKeys?: QueryKey[];
}

export interface Query {
  keys: QueryKey[];
  /** Tags that were ignored or not matched on. If there are any, the pending status is FF01. */
  unsupported: number[];
}

/** A malformed query. The message fits an Error Comment, and never quotes a value. */
export class QueryError extends Error {
  override readonly name = 'QueryError';
  readonly tag: number;

  constructor(tag: number, message: string) {
    super(message);
    this.tag = tag;
  }
}

export const UNIVERSAL: Condition = { kind: 'universal' };

export const isUniversal = (key: QueryKey): boolean => key.condition.kind === 'universal';
