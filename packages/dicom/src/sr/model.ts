import type { DataSet } from '../data-set/data-set.ts';
import type { ReportKind } from './kinds.ts';

export const VALUE_TYPES = [
  'TEXT',
  'CODE',
  'NUM',
  'DATETIME',
  'DATE',
  'TIME',
  'UIDREF',
  'PNAME',
  'SCOORD',
  'SCOORD3D',
  'TCOORD',
  'COMPOSITE',
  'IMAGE',
  'WAVEFORM',
  'CONTAINER',
] as const;
export type ValueType = (typeof VALUE_TYPES)[number];

export const RELATIONSHIPS = [
  'CONTAINS',
  'HAS OBS CONTEXT',
  'HAS ACQ CONTEXT',
  'HAS CONCEPT MOD',
  'HAS PROPERTIES',
  'INFERRED FROM',
  'SELECTED FROM',
] as const;
export type Relationship = (typeof RELATIONSHIPS)[number];

export interface Code {
  /** The Code Value, Long Code Value or URN Code Value. */
  value: string;
  scheme: string;
  version: string;
  meaning: string;
  /** It names the context group that it was chosen from. */
  enhanced: boolean;
}

export interface InstanceReference {
  sopClassUid: string;
  sopInstanceUid: string;
}

export interface StringValue {
  type: 'TEXT' | 'DATE' | 'TIME' | 'DATETIME' | 'UIDREF' | 'PNAME';
  text: string;
}

export interface NumericValue {
  type: 'NUM';
  /** As the document spells it; empty when there is no measurement. */
  number: string;
  unit?: Code;
  /** Why there is no number, or what limits it. */
  qualifier?: Code;
  float?: number;
  rational?: [numerator: number, denominator: number];
}

export interface SpatialValue {
  type: 'SCOORD' | 'SCOORD3D';
  shape: string;
  points: number[][];
  frameOfReferenceUid: string;
  fiducialUid: string;
}

export interface TemporalValue {
  type: 'TCOORD';
  range: string;
  basis: 'SAMPLE POSITION' | 'TIME OFFSET' | 'DATETIME';
  values: string[];
}

export interface ObjectValue extends InstanceReference {
  type: 'COMPOSITE' | 'IMAGE' | 'WAVEFORM';
  frames: number[];
  segments: number[];
  /** Pairs of multiplex group and channel. */
  channels: number[][];
  presentationState?: InstanceReference;
  valueMapping?: InstanceReference;
}

/** A by-reference relationship. */
export interface Link {
  type: 'REFERENCE';
  /** The position of the item that it points to. */
  target: string;
}

export type ContentValue =
  | StringValue
  | NumericValue
  | SpatialValue
  | TemporalValue
  | ObjectValue
  | Link
  | { type: 'CODE'; code: Code }
  | { type: 'CONTAINER'; continuity: string };

export interface Template {
  identifier: string;
  resource: string;
  resourceUid: string;
}

export type ContentItem = ContentValue & {
  /** Counts the items in document order, from 1. */
  id: number;
  /** `1` is the root, `1.2` its second child. */
  position: string;
  /** The root has none. */
  relationship?: Relationship | 'UNKNOWN';
  concept?: Code;
  observationDateTime: string;
  observationUid: string;
  template?: Template;
  children: ContentItem[];
};

export interface Report {
  /** Holds the patient, study, series and document attributes. */
  dataSet: DataSet;
  kind: ReportKind;
  root: ContentItem;
  /** Every item by its position. */
  items: ReadonlyMap<string, ContentItem>;
}

/** The data set is no structured report, or breaks a rule that the options insist on. */
export class ReportError extends Error {}

export function isCompleteCode(code: Code | undefined): code is Code {
  return Boolean(
    code?.value && code.meaning && (code.scheme || /^(urn:|\w+:\/\/)/.test(code.value)),
  );
}

/** The items that a by-reference relationship points to. */
export function linkTargets({ items }: Report): Set<ContentItem | undefined> {
  const links = [...items.values()].filter((item) => item.type === 'REFERENCE');
  return new Set(links.map(({ target }) => items.get(target)));
}
