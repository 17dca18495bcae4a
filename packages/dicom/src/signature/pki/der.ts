import { AsnConvert, type IAsnParseOptions } from '@peculiar/asn1-schema';
import { SignatureError } from '../errors.ts';

/** Drops what follows a DER value, such as the byte that pads a DICOM value to even length. */
export function trimDer(bytes: Buffer): Buffer {
  const first = bytes[1] ?? 0;
  if (first < 0x80) return bytes.subarray(0, 2 + first);
  const count = first - 0x80;
  if (count < 1 || count > 4 || bytes.length < 2 + count) return bytes;
  return bytes.subarray(0, 2 + count + bytes.readUIntBE(2, count));
}

export function parseDer<T>(
  bytes: Buffer | ArrayBuffer,
  type: new () => T,
  what: string,
  options?: IAsnParseOptions,
): T {
  try {
    return AsnConvert.parse(new Uint8Array(bytes), type, options);
  } catch (cause) {
    throw new SignatureError(`${what} cannot be decoded`, { cause });
  }
}

export const toDer = (value: object): Buffer => Buffer.from(AsnConvert.serialize(value));

/** A SET of values in the order given. */
export function derSet(values: readonly object[]): Buffer {
  const body = Buffer.concat(values.map(toDer));
  const digits = body.length.toString(16);
  const long = Buffer.from(digits.length % 2 ? `0${digits}` : digits, 'hex');
  const length = body.length < 0x80 ? [body.length] : [0x80 + long.length, ...long];
  return Buffer.concat([Buffer.of(0x31, ...length), body]);
}

export const sameBytes = (left: ArrayBuffer, right: ArrayBuffer): boolean =>
  Buffer.from(left).equals(Buffer.from(right));

/** The DER of every PEM block with this label. */
export function pemBlocks(text: string, label: string): Buffer[] {
  const pattern = new RegExp(`-----BEGIN ${label}-----([^-]*)-----END ${label}-----`, 'g');
  return [...text.matchAll(pattern)].map(([, body = '']) => Buffer.from(body, 'base64'));
}
