/** What PS3.5 section 6.2 says of one value representation. */
export interface VrInfo {
  readonly type: 'text' | 'number' | 'tag' | 'binary' | 'sequence';
  /** Bytes that swap together between byte orders. */
  readonly wordSize: 1 | 2 | 4 | 8;
  /** Explicit VR gives it two reserved bytes and a 32-bit length. */
  readonly longLength: boolean;
  /** Specific Character Set applies to it. */
  readonly localized: boolean;
  /** A backslash is part of its text, and leading spaces count. */
  readonly singleValued: boolean;
}

const plain = { wordSize: 1, longLength: false, localized: false, singleValued: false } as const;
const ascii: VrInfo = { ...plain, type: 'text' };
const localized: VrInfo = { ...ascii, localized: true };
const prose: VrInfo = { ...localized, singleValued: true };
const number = (wordSize: 2 | 4 | 8): VrInfo => ({ ...plain, type: 'number', wordSize });
const long = (info: VrInfo): VrInfo => ({ ...info, longLength: true });
const binary = (wordSize: 1 | 2 | 4 | 8): VrInfo => long({ ...plain, type: 'binary', wordSize });

export const vrInfo = {
  AE: ascii,
  AS: ascii,
  AT: { ...plain, type: 'tag', wordSize: 2 },
  CS: ascii,
  DA: ascii,
  DS: ascii,
  DT: ascii,
  FD: number(8),
  FL: number(4),
  IS: ascii,
  LO: localized,
  LT: prose,
  OB: binary(1),
  OD: binary(8),
  OF: binary(4),
  OL: binary(4),
  OV: binary(8),
  OW: binary(2),
  PN: localized,
  SH: localized,
  SL: number(4),
  SQ: long({ ...plain, type: 'sequence' }),
  SS: number(2),
  ST: prose,
  SV: long(number(8)),
  TM: ascii,
  UC: long(localized),
  UI: ascii,
  UL: number(4),
  UN: binary(1),
  UR: long({ ...ascii, singleValued: true }),
  US: number(2),
  UT: long(prose),
  UV: long(number(8)),
} satisfies Record<string, VrInfo>;

export type Vr = keyof typeof vrInfo;

export function isVr(text: string): text is Vr {
  return Object.hasOwn(vrInfo, text);
}

/** The byte that brings a value to even length. */
export function paddingOf(vr: Vr): number {
  return vrInfo[vr].type === 'text' && vr !== 'UI' ? 0x20 : 0;
}
