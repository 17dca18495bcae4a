import { uidName } from '../../dump/names.ts';
import type { ContentItem, NumericValue, ObjectValue, StringValue } from '../model.ts';
import { imageLabel } from '../object-names.ts';
import { NO_CODE } from '../read-value.ts';
import {
  readableDate,
  readableDateTime,
  readableName,
  readableTime,
  tupleTexts,
} from '../readable.ts';
import type { Markup } from './markup.ts';

/** Where an item is being rendered. */
export interface Place {
  /** In a paragraph of its own, not in the running text of a CONTINUOUS container. */
  separate: boolean;
  /** On the line that names its relationship. */
  inline: boolean;
  inAnnex: boolean;
  /** The heading level of a container; 0 for none. */
  level: number;
}

const SHORT_TEXT = 40;
const SHAPE_NAMES: Partial<Record<string, string>> = {
  MULTIPOINT: 'Multiple Points',
  MULTISEGMENT: 'Multiple Segments',
};
const TEMPORAL_TITLES = {
  'SAMPLE POSITION': 'Reference Sample Positions',
  'TIME OFFSET': 'Referenced Time Offsets',
  DATETIME: 'Referenced Date/Time',
};
const READABLE = {
  DATE: readableDate,
  TIME: readableTime,
  DATETIME: readableDateTime,
  PNAME: readableName,
};

const shapeName = (shape: string) =>
  SHAPE_NAMES[shape] ?? shape.charAt(0) + shape.slice(1).toLowerCase();

/** The coordinates, frames or channels of an item, with their title. */
export function fullDataOf(item: ContentItem): [title: string, values: string] | undefined {
  if ('points' in item) return ['Graphic Data', tupleTexts(item.points).join(',')];
  if (item.type === 'TCOORD') return [TEMPORAL_TITLES[item.basis], item.values.join(',')];
  if (!('frames' in item)) return undefined;
  if (item.frames.length > 0) return ['Referenced Frame Number', item.frames.join(',')];
  if (item.segments.length > 0) return ['Referenced Segment Number', item.segments.join(',')];
  if (item.channels.length === 0) return undefined;
  return ['Referenced Waveform Channels', tupleTexts(item.channels).join(',')];
}

export function isShort(item: ContentItem, { options }: Markup): boolean {
  if (item.type === 'TEXT') return item.text.length <= SHORT_TEXT;
  return item.type !== 'CONTAINER' && !(options.fullData && fullDataOf(item));
}

function stringHtml({ type, text }: StringValue, place: Place, markup: Markup): string {
  if (type === 'UIDREF') {
    return place.separate ? markup.text(text) : markup.underlined('under', markup.text(text));
  }
  if (type === 'TEXT')
    return place.inline ? `"${markup.text(text)}"` : markup.text(text, `${markup.br}\n`);
  const html = markup.text(READABLE[type](text));
  return place.separate ? html : markup.underlined(type.toLowerCase(), html);
}

function numericHtml({ number, unit, qualifier }: NumericValue, place: Place, markup: Markup) {
  const { unitCodes, inlineCodes, tooltips, unitMeanings } = markup.options;
  const whole = unitCodes && (inlineCodes || place.separate);
  const measured = `${markup.text(number)} ${markup.code(unit ?? NO_CODE, whole, !unitMeanings)}`;
  const shown = whole && !tooltips ? measured : markup.underlined('num', measured);
  const note = qualifier ? ` [${markup.code(qualifier, inlineCodes)}]` : '';
  return `${number ? shown : '<i>empty</i>'}${note}`;
}

export function objectLabel(sopClassUid: string): string {
  return uidName(sopClassUid) ?? 'unknown composite object';
}

function objectHtml(value: ObjectValue, markup: Markup): string {
  const { type, sopClassUid, presentationState } = value;
  if (type === 'COMPOSITE') return markup.link(value, objectLabel(sopClassUid));
  if (type === 'WAVEFORM') return markup.link(value, uidName(sopClassUid) ?? 'unknown waveform');
  const state = presentationState ? ' with presentation state' : '';
  return markup.link(value, `${imageLabel(sopClassUid) ?? 'unknown'} image${state}`);
}

export function valueHtml(
  item: Exclude<ContentItem, { type: 'REFERENCE' | 'CONTAINER' }>,
  place: Place,
  markup: Markup,
): string {
  switch (item.type) {
    case 'CODE': {
      const whole = markup.options.inlineCodes || place.separate;
      const html = markup.code(item.code, whole);
      return whole && !markup.options.tooltips ? html : markup.underlined('code', html);
    }
    case 'NUM':
      return numericHtml(item, place, markup);
    case 'SCOORD':
    case 'SCOORD3D':
      return shapeName(item.shape);
    case 'TCOORD':
      return shapeName(item.range);
    case 'COMPOSITE':
    case 'IMAGE':
    case 'WAVEFORM':
      return objectHtml(item, markup);
    default:
      return stringHtml(item, place, markup);
  }
}
