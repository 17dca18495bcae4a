import type { Field, Segment } from '@gantry/hl7';
import type { Attachment, Observation, Quantity } from 'fhir/r5';
import type { Reading } from '../../reading/reading.ts';
import { concept, isWithdrawn, quantity } from '../../values/codes.ts';
import { lookUp } from '../../values/patch.ts';

export type ObservedValue = Pick<Observation, Extract<keyof Observation, `value${string}`>>;

const comparators: Record<string, Quantity['comparator']> = {
  '<': '<',
  '<=': '<=',
  '>': '>',
  '>=': '>=',
};

/** SN: comparator, number, separator, number. */
function structuredNumber(value: Field, units: Field): ObservedValue {
  const [sign = '', first = '', separator = '', second = ''] = [1, 2, 3, 4].map((part) =>
    value.get(part),
  );
  const low = quantity(first, units);
  const high = quantity(second, units);
  const comparator = lookUp(comparators, sign);
  const plain = sign === '' || sign === '=';
  if (low && !separator && !second && (plain || comparator))
    return { valueQuantity: { ...low, comparator } };
  if (low && high && plain && separator === '-' && Number(first) <= Number(second)) {
    return { valueRange: { low, high } };
  }
  if (low && high && plain && (separator === ':' || separator === '/')) {
    return { valueRatio: { numerator: { value: low.value }, denominator: { value: high.value } } };
  }
  return { valueString: `${sign}${first}${separator}${second} ${units.get()}`.trim() };
}

/** HL7 table 0291, as senders write it. */
const mediaTypes: Record<string, string> = {
  PDF: 'application/pdf',
  RTF: 'application/rtf',
  HTML: 'text/html',
  XML: 'text/xml',
  PLAIN: 'text/plain',
  JPEG: 'image/jpeg',
  JPG: 'image/jpeg',
  PNG: 'image/png',
  GIF: 'image/gif',
  TIFF: 'image/tiff',
  DICOM: 'application/dicom',
};

function bytesOf(segments: readonly Segment[]): Buffer {
  const encoding = segments[0]?.field(5).get(4).toUpperCase();
  const text = segments.map((segment) => segment.field(5).part(5).text()).join('');
  if (encoding !== 'BASE64') return Buffer.from(text, encoding === 'HEX' ? 'hex' : 'utf8');
  // Base64 may have been cut anywhere, or encoded piece by piece with padding.
  return Buffer.concat(text.split(/=+/).map((piece) => Buffer.from(piece, 'base64')));
}

/** How PDF, RTF, XML, HTML, GIF, PNG, JPEG, TIFF and DICOM files begin, and how some of them end. */
const FILE_START =
  /^(%PDF-|\{\\rtf|<\?xml|<!DOCTYPE|<html|GIF8[79]a|.PNG\r\n|\xff\xd8\xff[\xdb\xe0-\xee]|II\*\0|MM\0\*|.{128}DICM)/is;
const FILE_END = /(%%EOF|<\/html>|IEND\xaeB`\x82)\s*$/i;

/** Whether an OBX goes on where these left off. Pieces of a file are of one type, and none is whole. */
export function isPieceOf(earlier: readonly Segment[], next: Segment): boolean {
  const last = earlier.at(-1);
  const isFile = (obx: Segment) => obx.field(2).get() === 'ED';
  if (!last || !isFile(last) || !isFile(next))
    return last !== undefined && isFile(last) === isFile(next);
  const kindOf = (obx: Segment) =>
    [3, 4].map((part) => obx.field(5).get(part).toUpperCase()).join();
  const [first = last] = earlier;
  const isOfKind = kindOf(next) === kindOf(first) || kindOf(next) === ',';
  if (!isOfKind || isWithdrawn(next) !== isWithdrawn(last)) return false;
  const end = bytesOf([last]).subarray(-32).toString('latin1');
  return !FILE_END.test(end) && !FILE_START.test(bytesOf([next]).toString('latin1', 0, 132));
}

/** ED, which a sender may have cut into several OBX segments. */
export function attachment(segments: readonly Segment[]): Attachment {
  const [first] = segments;
  const subtype = first?.field(5).get(3) ?? '';
  const bytes = bytesOf(segments);
  const named = /^[\w.+-]+\/[\w.+-]+$/.test(subtype)
    ? subtype.toLowerCase()
    : lookUp(mediaTypes, subtype);
  return {
    contentType: named ?? 'application/octet-stream',
    data: bytes.toString('base64'),
    title: first?.field(3).get(2),
  };
}

function typedValue(obx: Segment, reading: Reading): ObservedValue | undefined {
  const value = obx.field(5);
  switch (obx.field(2).get().toUpperCase()) {
    case 'NM': {
      const [, sign = '', number = ''] = /^([<>]=?)?\s*(.*)$/s.exec(value.get()) ?? [];
      const measured = quantity(number, obx.field(6));
      return measured && { valueQuantity: { ...measured, comparator: lookUp(comparators, sign) } };
    }
    case 'SN':
      return structuredNumber(value, obx.field(6));
    case 'CE':
    case 'CWE':
    case 'CNE':
      return { valueCodeableConcept: concept(value) };
    case 'DT':
    case 'DTM':
    case 'TS': {
      const valueDateTime = reading.dateTime(value);
      return valueDateTime ? { valueDateTime } : undefined;
    }
    default:
      return undefined;
  }
}

/** OBX-5 by its type in OBX-2. What does not fit its type is kept as text. */
export function observedValue(segments: readonly Segment[], reading: Reading): ObservedValue {
  const [first] = segments;
  const single = first && segments.length === 1 && first.field(5).repetitions().length === 1;
  const typed = single ? typedValue(first, reading) : undefined;
  return (
    typed ?? {
      valueString: segments
        .map((obx) => obx.field(5).text())
        .join('\n')
        .trim(),
    }
  );
}
