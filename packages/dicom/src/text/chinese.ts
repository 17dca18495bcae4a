import { bytesOfCode, decoderFor, invert, lazy, pairs, range } from './code-tables.ts';
import type { Encoder } from './iso-2022.ts';

export const decodeGb18030 = decoderFor('gb18030');

const twoByteCodes = () => pairs(range(0x81, 0xfe), [...range(0x40, 0x7e), ...range(0x80, 0xfe)]);

/** GB 18030 numbers its four-byte codes in order. */
function fourByteCode(pointer: number): number {
  const first = 0x81 + Math.floor(pointer / 12600);
  const second = 0x30 + (Math.floor(pointer / 1260) % 10);
  const third = 0x81 + (Math.floor(pointer / 10) % 126);
  return ((first * 256 + second) * 256 + third) * 256 + 0x30 + (pointer % 10);
}

const LAST_BMP_POINTER = 39419;
const FIRST_SUPPLEMENTARY_POINTER = 189000;

const twoByte = lazy(() => invert(twoByteCodes(), decodeGb18030));
const fourByte = lazy(() => invert(range(0, LAST_BMP_POINTER).map(fourByteCode), decodeGb18030));

function codeOf(character: string, fourBytes: boolean): number | undefined {
  const point = character.codePointAt(0) ?? 0;
  if (point < 0x80) return point;
  const short = twoByte().get(character);
  if (short !== undefined || !fourBytes) return short;
  if (point > 0xffff) return fourByteCode(FIRST_SUPPLEMENTARY_POINTER + point - 0x10000);
  return fourByte().get(character);
}

/** GBK is GB 18030 without its four-byte codes. */
export function chineseEncoder(fourBytes: boolean): Encoder {
  const bytes: number[] = [];
  return {
    add(character) {
      const code = codeOf(character, fourBytes);
      if (code !== undefined) bytes.push(...bytesOfCode(code));
      return code !== undefined;
    },
    finish: () => Buffer.from(bytes),
  };
}
