import { Tag } from '../dictionary/tags.ts';
import { floatText } from '../dump/float-text.ts';
import type { ItemFields } from './item-fields.ts';
import type {
  Code,
  ContentValue,
  NumericValue,
  ObjectValue,
  SpatialValue,
  TemporalValue,
  ValueType,
} from './model.ts';
import { isImageClass, isPresentationClass, isWaveformClass } from './object-names.ts';

export const STRING_TAGS = {
  TEXT: Tag.TextValue,
  DATE: Tag.Date,
  TIME: Tag.Time,
  DATETIME: Tag.DateTime,
  UIDREF: Tag.UID,
  PNAME: Tag.PersonName,
};

export const TEMPORAL_TAGS = {
  'SAMPLE POSITION': Tag.ReferencedSamplePositions,
  'TIME OFFSET': Tag.ReferencedTimeOffsets,
  DATETIME: Tag.ReferencedDateTime,
};
export const TEMPORAL_BASES = ['SAMPLE POSITION', 'TIME OFFSET', 'DATETIME'] as const;
const TEMPORAL_RANGES = ['POINT', 'MULTIPOINT', 'SEGMENT', 'MULTISEGMENT', 'BEGIN', 'END'];

/** The fewest points of each graphic type (PS3.3 sections C.18.6 and C.18.9). */
const SHAPES: Record<SpatialValue['type'], Partial<Record<string, number>>> = {
  SCOORD: { POINT: 1, MULTIPOINT: 1, POLYLINE: 1, CIRCLE: 2, ELLIPSE: 4 },
  SCOORD3D: { POINT: 1, MULTIPOINT: 1, POLYLINE: 1, POLYGON: 1, ELLIPSE: 4, ELLIPSOID: 6 },
};

export const NO_CODE: Code = { value: '', scheme: '', version: '', meaning: '', enhanced: false };

function tuples(numbers: number[], size: number): number[][] {
  const length = Math.floor(numbers.length / size);
  return Array.from({ length }, (_, index) => numbers.slice(index * size, (index + 1) * size));
}

function numeric(fields: ItemFields): NumericValue {
  if (!fields.dataSet.has(Tag.MeasuredValueSequence)) fields.missing(Tag.MeasuredValueSequence);
  const qualifier = fields.code(Tag.NumericValueQualifierCodeSequence);
  const measured = fields.item(Tag.MeasuredValueSequence);
  const number = measured?.required(Tag.NumericValue);
  if (!measured || !number) return { type: 'NUM', number: '', qualifier };
  const numerator = measured.dataSet.number(Tag.RationalNumeratorValue);
  const denominator = measured.dataSet.number(Tag.RationalDenominatorValue);
  return {
    type: 'NUM',
    number,
    qualifier,
    unit: measured.code(Tag.MeasurementUnitsCodeSequence, true),
    float: measured.dataSet.number(Tag.FloatingPointValue),
    rational: numerator !== undefined && denominator ? [numerator, denominator] : undefined,
  };
}

function spatial(type: SpatialValue['type'], fields: ItemFields): SpatialValue {
  const shape = fields.choice(Tag.GraphicType, Object.keys(SHAPES[type]));
  const points = tuples(fields.dataSet.numbers(Tag.GraphicData), type === 'SCOORD' ? 2 : 3);
  const fewest = SHAPES[type][shape] ?? 1;
  if (points.length < fewest) fields.invalid(Tag.GraphicData, `needs ${fewest} or more points`);
  const frameOfReferenceUid =
    type === 'SCOORD3D' ? fields.required(Tag.ReferencedFrameOfReferenceUID) : '';
  return {
    type,
    shape,
    points,
    frameOfReferenceUid,
    fiducialUid: fields.optional(Tag.FiducialUID),
  };
}

function temporal(fields: ItemFields): TemporalValue {
  const { dataSet } = fields;
  const range = fields.choice(Tag.TemporalRangeType, TEMPORAL_RANGES);
  const found = TEMPORAL_BASES.find((basis) => dataSet.text(TEMPORAL_TAGS[basis]));
  if (!found) fields.invalid(Tag.TemporalRangeType, 'comes with no positions, offsets or times');
  const basis = found ?? 'DATETIME';
  const values =
    basis === 'TIME OFFSET'
      ? dataSet.numbers(TEMPORAL_TAGS[basis]).map((offset) => floatText(offset, 17))
      : dataSet.strings(TEMPORAL_TAGS[basis]);
  return { type: 'TCOORD', range, basis, values };
}

function object(type: ObjectValue['type'], owner: ItemFields): ObjectValue {
  const fields = owner.item(Tag.ReferencedSOPSequence, true);
  const reference = fields?.reference() ?? { sopClassUid: '', sopInstanceUid: '' };
  const value: ObjectValue = { type, ...reference, frames: [], segments: [], channels: [] };
  if (!fields || type === 'COMPOSITE') return value;
  if (!(type === 'IMAGE' ? isImageClass : isWaveformClass)(value.sopClassUid)) {
    fields.invalid(Tag.ReferencedSOPClassUID, `is no known ${type.toLowerCase()} class`);
  }
  if (type === 'WAVEFORM') {
    return {
      ...value,
      channels: tuples(fields.dataSet.numbers(Tag.ReferencedWaveformChannels), 2),
    };
  }
  const presentationState = fields.item(Tag.ReferencedSOPSequence)?.reference();
  if (presentationState && !isPresentationClass(presentationState.sopClassUid)) {
    fields.invalid(Tag.ReferencedSOPSequence, 'names no presentation state');
  }
  return {
    ...value,
    frames: fields.dataSet.numbers(Tag.ReferencedFrameNumber),
    segments: fields.dataSet.numbers(Tag.ReferencedSegmentNumber),
    presentationState,
    valueMapping: fields.item(Tag.ReferencedRealWorldValueMappingInstanceSequence)?.reference(),
  };
}

/** The value of a content item (PS3.3 section C.18). Faults are noted in `fields`. */
export function readValue(type: ValueType, fields: ItemFields): ContentValue {
  switch (type) {
    case 'CONTAINER': {
      const continuity = fields.choice(Tag.ContinuityOfContent, ['SEPARATE', 'CONTINUOUS']);
      return {
        type,
        continuity: fields.dataSet.has(Tag.ContinuityOfContent) ? continuity : 'SEPARATE',
      };
    }
    case 'CODE':
      return { type, code: fields.code(Tag.ConceptCodeSequence, true) ?? NO_CODE };
    case 'NUM':
      return numeric(fields);
    case 'SCOORD':
    case 'SCOORD3D':
      return spatial(type, fields);
    case 'TCOORD':
      return temporal(fields);
    case 'COMPOSITE':
    case 'IMAGE':
    case 'WAVEFORM':
      return object(type, fields);
    default:
      return { type, text: fields.required(STRING_TAGS[type]) };
  }
}
