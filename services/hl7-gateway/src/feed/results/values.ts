import type { Field, Segment } from '@gantry/hl7';
import type { Attachment, Observation, Quantity } from 'fhir/r5';
import { concept, quantity } from '../../values/codes.ts';
import { lookUp } from '../../values/patch.ts';
import type { Reading } from '../reading.ts';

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

/** ED, which a sender may have cut into several OBX segments. */
export function attachment(segments: readonly Segment[]): Attachment {
  const [first] = segments;
  const subtype = first?.field(5).get(3) ?? '';
  const encoding = first?.field(5).get(4).toUpperCase();
  const pieces = segments.map((segment) => segment.field(5).part(5).text());
  // Base64 may have been cut anywhere, or encoded piece by piece with padding.
  const bytes =
    encoding === 'BASE64'
      ? Buffer.concat(
          pieces
            .join('')
            .split(/=+/)
            .map((piece) => Buffer.from(piece, 'base64')),
        )
      : Buffer.from(pieces.join(''), encoding === 'HEX' ? 'hex' : 'utf8');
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
