import { PixelError } from '../layout.ts';

/** What a compressed frame says of itself. It wins over the data set when decoding. */
export interface Codestream {
  rows: number;
  columns: number;
  components: number;
  precision: number;
  /** JPEG-LS: the decoder delivers one component after the other. */
  planar: boolean;
  /** JPEG 2000: the decoder undoes a colour transform, and so delivers RGB. */
  colourTransform: boolean;
  /** JPEG: what the markers say of the components. */
  colourSpace?: 'RGB' | 'YBR';
}

const Marker = {
  StartOfImage: 0xffd8,
  StartOfScan: 0xffda,
  Jfif: 0xffe0,
  JpegLsFrame: 0xfff7,
  StartOfCodestream: 0xff4f,
  ImageSize: 0xff51,
  CodingStyle: 0xff52,
} as const;

/** Markers in the range of the JPEG frame headers that introduce tables instead. */
const tableMarkers = [0xffc4, 0xffc8, 0xffcc];
const jp2Signature = Buffer.from('0000000c6a502020', 'hex');
const codestreamSignature = Buffer.from('ff4fff51', 'hex');

function view(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Whether a fragment begins a frame of the JPEG or JPEG 2000 families. */
export function beginsFrame(fragment: Uint8Array): boolean {
  const bytes = view(fragment);
  if (bytes.length < 4) return false;
  return (
    (bytes.readUInt16BE(0) === Marker.StartOfImage && bytes[2] === 0xff) ||
    bytes.subarray(0, 4).equals(codestreamSignature) ||
    bytes.subarray(0, 8).equals(jp2Signature)
  );
}

function* markerSegments(bytes: Buffer, start: number): Generator<[number, Buffer]> {
  for (let at = start; at + 4 <= bytes.length && bytes[at] === 0xff; ) {
    if (bytes[at + 1] === 0xff) {
      at++;
      continue;
    }
    const end = at + 2 + bytes.readUInt16BE(at + 2);
    yield [bytes.readUInt16BE(at), bytes.subarray(at + 4, end)];
    at = end;
  }
}

/** ITU-T T.81 B.2, and T.87 C.2 for JPEG-LS. */
export function readJpegHeader(frame: Uint8Array): Codestream {
  let header: Codestream | undefined;
  let jfif = false;
  for (const [marker, body] of markerSegments(view(frame), 2)) {
    const isFrameHeader =
      marker === Marker.JpegLsFrame || (marker >> 4 === 0xffc && !tableMarkers.includes(marker));
    if (marker === Marker.Jfif) jfif ||= body.toString('latin1', 0, 4) === 'JFIF';
    if (isFrameHeader && body.length >= 6) {
      const ids = String.fromCharCode(body[6] ?? 0, body[9] ?? 0, body[12] ?? 0);
      header = {
        precision: body.readUInt8(0),
        rows: body.readUInt16BE(1),
        columns: body.readUInt16BE(3),
        components: body.readUInt8(5),
        planar: false,
        colourTransform: false,
        colourSpace: ids.toUpperCase() === 'RGB' ? 'RGB' : jfif ? 'YBR' : undefined,
      };
    }
    if (marker === Marker.StartOfScan && header) {
      return { ...header, planar: body[0] === 1 && header.components > 1 };
    }
  }
  throw new PixelError('the frame has no JPEG frame header and scan');
}

/** ITU-T T.800 A.5.1 and A.6.1; the codestream may be wrapped in JP2 boxes. */
export function readJpeg2000Header(frame: Uint8Array): Codestream {
  const bytes = view(frame);
  const start = bytes.indexOf(codestreamSignature);
  let header: Codestream | undefined;
  for (const [marker, body] of start < 0 ? [] : markerSegments(bytes, start + 2)) {
    if (marker === Marker.ImageSize && body.length >= 39) {
      header = {
        columns: body.readUInt32BE(2) - body.readUInt32BE(10),
        rows: body.readUInt32BE(6) - body.readUInt32BE(14),
        components: body.readUInt16BE(34),
        precision: (body.readUInt8(36) & 0x7f) + 1,
        planar: false,
        colourTransform: false,
      };
    }
    if (marker === Marker.CodingStyle && header) {
      return { ...header, colourTransform: body[4] === 1 };
    }
  }
  throw new PixelError('the frame has no JPEG 2000 main header');
}
