import { stringsOf } from '../data-set/decode-value.ts';
import type { ValueElement } from '../data-set/element.ts';
import { valueElement } from '../data-set/encode-value.ts';
import { describeTag } from '../dictionary/lookup.ts';
import { type Vr, vrInfo } from '../dictionary/vr.ts';
import { valueSize } from '../dump/value-text.ts';
import { DicomError } from '../errors.ts';
import { fitsVr } from '../values/vr-forms.ts';
import { otherByteOrder } from './element-text.ts';
import { XmlError, type XmlNode } from './node.ts';

export interface ValueOptions {
  /** Reads the file that a `binary="file"` value names. Without it such a value is an error. */
  readFile?(path: string): Buffer;
  warn?(message: string): void;
}

const SPECIAL_NUMBERS = new Map([
  ['nan', 'NaN'],
  ['inf', 'Infinity'],
  ['-inf', '-Infinity'],
]);

function fromHex(node: XmlNode, vr: Vr): Buffer {
  const text = node.text.replace(/\s*\\\s*/g, '\\').trim();
  const size = vrInfo[vr].wordSize;
  const bytes = Buffer.alloc(Math.ceil(text.length / 2) * size);
  const word = new RegExp(`([0-9a-f]{1,${2 * size}})(?:\\\\(?!$)|$)`, 'iy');
  let length = 0;
  while (word.lastIndex < text.length) {
    const digits = word.exec(text)?.[1];
    if (!digits)
      throw new XmlError(node, `value ${length / size + 1} is not ${2 * size} hex digits`);
    length = bytes.writeUIntLE(Number.parseInt(digits, 16), length, size);
  }
  return bytes.subarray(0, length);
}

function fromBase64(node: XmlNode): Buffer {
  const text = node.text.replace(/\s+/g, '').replace(/={1,2}$/, '');
  if (/[^A-Za-z\d+/]/.test(text) || text.length % 4 === 1)
    throw new XmlError(node, 'its text is not Base64');
  return Buffer.from(text, 'base64');
}

function fromFile(node: XmlNode, { readFile }: ValueOptions): Buffer {
  if (!readFile) throw new XmlError(node, 'binary="file" is only allowed on the command line');
  const path = node.text.trim();
  return path ? readFile(path) : Buffer.alloc(0);
}

/** The little-endian bytes of a value that is in hex, in Base64 or in a file; else undefined. */
export function binaryValue(node: XmlNode, vr: Vr, options: ValueOptions): Buffer | undefined {
  const form = node.attributes.get('binary')?.trim().toLowerCase() ?? 'no';
  if (form === 'hidden' || node.attributes.get('loaded') === 'no') {
    if (node.text.trim())
      throw new XmlError(node, 'it is marked as hidden or not loaded, but has a value');
    const tag = node.attributes.get('tag') ?? 'a fragment';
    if (node.attributes.get('len') !== '0')
      options.warn?.(`line ${node.line}: the XML lacks the value of ${tag}, so it stays empty`);
    return Buffer.alloc(0);
  }
  if (form === 'base64') return otherByteOrder(fromBase64(node), vr);
  if (form === 'file') return fromFile(node, options);
  if (form !== 'yes' && form !== 'no')
    throw new XmlError(node, 'binary must be yes, no, hidden, base64 or file');
  return vr === 'OB' || vr === 'OW' || vr === 'UN' ? fromHex(node, vr) : undefined;
}

function textValues(node: XmlNode, vr: Vr): string[] {
  const { type, singleValued, localized } = vrInfo[vr];
  if (singleValued && localized) return [node.text];
  // No other VR can hold a line break, so those at its ends come from laying out the XML.
  const text = node.text.trim();
  if (!localized && /[^\0-\x7f]/.test(text))
    throw new XmlError(node, `a ${vr} value must be ASCII`);
  if (type === 'text' || text === '') return [text];
  return text.split('\\').map((value) => {
    if (value.trim() === '')
      throw new XmlError(node, `a ${vr} cannot have an empty value among others`);
    return SPECIAL_NUMBERS.get(value.trim()) ?? value.trim();
  });
}

export function readValue(node: XmlNode, tag: number, vr: Vr, options: ValueOptions): ValueElement {
  const [inner] = node.children;
  if (inner) throw new XmlError(inner, 'a value cannot hold elements: write < as &lt;');
  const bytes = binaryValue(node, vr, options);
  if (bytes && bytes.length % valueSize(vr) !== 0 && vr !== 'OW') {
    throw new XmlError(node, `${bytes.length} bytes are no whole number of ${vr} values`);
  }
  try {
    const element = valueElement(tag, vr, bytes ?? textValues(node, vr));
    if (
      vrInfo[vr].type === 'text' &&
      stringsOf(element).some((value) => value && !fitsVr(vr, value))
    ) {
      options.warn?.(
        `line ${node.line}: ${describeTag(tag)} is not a valid ${vr}; it is kept as it is`,
      );
    }
    return element;
  } catch (cause) {
    throw cause instanceof DicomError ? new XmlError(node, cause.message, { cause }) : cause;
  }
}
