import { numbersOf, stringsOf } from '../data-set/decode-value.ts';
import { swapBytes, type ValueElement } from '../data-set/element.ts';
import { type Vr, vrInfo } from '../dictionary/vr.ts';
import { exactFloatText } from '../dump/float-text.ts';
import { binaryValues } from '../dump/value-text.ts';

export interface XmlOptions {
  namespace?: boolean;
  /** How binary values are written. By default they are left out. */
  binary?: 'hex' | 'base64';
  /** Longer binary values are left out, and marked as not loaded. */
  maxLoadedLength?: number;
  omitNames?: boolean;
}

/** The values as XML spells them. Floating point numbers read back exactly. */
export function valueTexts(element: ValueElement): Iterable<string> {
  if (vrInfo[element.vr].type === 'text') return stringsOf(element);
  if (element.vr === 'FD' || element.vr === 'OD') return numbersOf(element).map(exactFloatText);
  return binaryValues(element.bytes, element.vr);
}

const BASE64_PIECE = 3 << 16;

export function* base64Pieces(bytes: Buffer): Generator<string> {
  for (let at = 0; at < bytes.length; at += BASE64_PIECE) {
    yield bytes.toString('base64', at, at + BASE64_PIECE);
  }
}

/** DCMTK's own XML holds Base64 words big endian. The conversion is its own inverse. */
export const otherByteOrder = (bytes: Buffer, vr: Vr): Buffer =>
  vrInfo[vr].wordSize > 1 ? swapBytes(bytes, vrInfo[vr].wordSize) : bytes;
