import { uidName } from '../dump/names.ts';
import {
  type Code,
  type ContentItem,
  type InstanceReference,
  isCompleteCode,
  type NumericValue,
  type ObjectValue,
} from './model.ts';
import { imageLabel, presentationLabel } from './object-names.ts';
import { NO_CODE } from './read-value.ts';
import { tupleTexts } from './readable.ts';

export interface PrintOptions {
  omitHeader?: boolean;
  /** Begin each line with the item's position, in place of indenting it. */
  numbered?: boolean;
  /** Print long texts and lists whole. */
  full?: boolean;
  instanceUids?: boolean;
  sopClasses?: 'short' | 'long' | 'uid';
  conceptCodes?: boolean;
  invalidCodes?: boolean;
  templates?: boolean;
  /** Put `*` after a code that names its context group. */
  markEnhancedCodes?: boolean;
  colour?: boolean;
}

const LONGEST_TEXT = 30;

const oneLine = (text: string) => text.replaceAll('\n', '\\n').replaceAll('\r', '\\r');

export function codeText(code: Code | undefined, whole: boolean, options: PrintOptions): string {
  if (!isCompleteCode(code) && !options.invalidCodes) return 'invalid code';
  const { value, scheme, version, meaning, enhanced } = code ?? NO_CODE;
  const identity = whole ? `${value},${scheme}${version ? `[${version}]` : ''}` : ',';
  return `(${identity},"${oneLine(meaning)}")${enhanced && options.markEnhancedCodes ? '*' : ''}`;
}

function list(values: (string | number)[], { full }: PrintOptions): string[] {
  if (values.length === 0) return [];
  return [full || values.length === 1 ? values.join(',') : `${values[0]},...`];
}

function reference(
  { sopClassUid, sopInstanceUid }: InstanceReference,
  label: string | undefined,
  options: PrintOptions,
): string {
  const { sopClasses = 'short', instanceUids } = options;
  const long = uidName(sopClassUid);
  const name = { short: label, long, uid: undefined }[sopClasses] ?? `"${sopClassUid}"`;
  return `${name},${instanceUids ? `"${sopInstanceUid}"` : ''}`;
}

function objectText(value: ObjectValue, options: PrintOptions): string {
  const { sopClassUid, presentationState: state } = value;
  const short = imageLabel(sopClassUid);
  const label = value.type === 'IMAGE' && short ? `${short} image` : uidName(sopClassUid);
  const parts = [value.frames, value.segments, tupleTexts(value.channels)].find(
    (one) => one.length,
  );
  const text = `(${[reference(value, label, options), ...list(parts ?? [], options)].join(',')})`;
  if (!state) return text;
  return `${text},(${reference(state, presentationLabel(state.sopClassUid), options)})`;
}

function numericText({ number, unit, qualifier }: NumericValue, options: PrintOptions): string {
  if (number) return `"${number}" ${codeText(unit, true, options)}`;
  return qualifier ? `empty ${codeText(qualifier, true, options)}` : 'empty';
}

/** What follows the `=` in an item's line. */
export function valueText(
  item: Exclude<ContentItem, { type: 'REFERENCE' }>,
  options: PrintOptions,
): string {
  switch (item.type) {
    case 'CONTAINER':
      return item.continuity;
    case 'CODE':
      return codeText(item.code, true, options);
    case 'NUM':
      return numericText(item, options);
    case 'SCOORD':
      return `(${[item.shape, ...list(tupleTexts(item.points), options)].join(',')})`;
    case 'SCOORD3D': {
      const frame = options.instanceUids ? `"${item.frameOfReferenceUid}"` : '';
      return `(${[item.shape, frame, ...list(tupleTexts(item.points), options)].join(',')})`;
    }
    case 'TCOORD':
      return `(${item.range},${list(item.values, options).join('')})`;
    case 'COMPOSITE':
    case 'IMAGE':
    case 'WAVEFORM':
      return objectText(item, options);
    default: {
      const cut = item.type === 'TEXT' && !options.full && item.text.length > LONGEST_TEXT;
      return `"${oneLine(cut ? `${item.text.slice(0, LONGEST_TEXT - 3)}...` : item.text)}"`;
    }
  }
}
