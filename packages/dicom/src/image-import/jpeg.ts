import { checkSize, ImageImportError, type Picture } from './picture.ts';

export interface JpegOptions {
  refuseProgressive?: boolean;
  refuseExtended?: boolean;
  requireJfif?: boolean;
  /** Keep APPn segments other than JFIF. EXIF can hold a name, a place or a thumbnail. */
  keepApplicationSegments?: boolean;
  removeComments?: boolean;
}

/** ITU-T T.81 table B.1. */
const Marker = {
  StartOfImage: 0xd8,
  EndOfImage: 0xd9,
  StartOfScan: 0xda,
  Jfif: 0xe0,
  Adobe: 0xee,
  Comment: 0xfe,
} as const;
const PROCESSES = new Map<number, Picture['jpegProcess']>([
  [0xc0, 'baseline'],
  [0xc1, 'extended'],
  [0xc2, 'progressive'],
]);
const isFrame = (marker: number) => marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);
const isApplication = (marker: number) => marker >> 4 === 0xe;

interface Segment {
  marker: number;
  /** With the marker, and for a scan with its coded data. */
  whole: Buffer;
  payload: Buffer;
}

function endOfScan(bytes: Buffer, start: number): number {
  for (let at = bytes.indexOf(0xff, start); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const next = bytes[at + 1] ?? 0;
    const isRestart = next >= 0xd0 && next <= 0xd7;
    if (next !== 0 && next !== 0xff && !isRestart) return at;
  }
  return bytes.length;
}

/** The segments between the start and the end of the image; what follows the end is dropped. */
function segmentsOf(bytes: Buffer): Segment[] {
  if (bytes[0] !== 0xff || bytes[1] !== Marker.StartOfImage) {
    throw new ImageImportError('this is not a JPEG file');
  }
  const segments: Segment[] = [];
  for (let at = 2; at + 2 <= bytes.length; ) {
    if (bytes[at] !== 0xff) throw new ImageImportError(`the JPEG has no marker at offset ${at}`);
    const marker = bytes.readUInt8(at + 1);
    if (marker === Marker.EndOfImage) return segments;
    if (marker === 0xff) {
      at++;
      continue;
    }
    if (at + 4 > bytes.length) break;
    const payloadEnd = at + 2 + Math.max(2, bytes.readUInt16BE(at + 2));
    const end = marker === Marker.StartOfScan ? endOfScan(bytes, payloadEnd) : payloadEnd;
    const payload = bytes.subarray(at + 4, payloadEnd);
    segments.push({ marker, whole: bytes.subarray(at, end), payload });
    at = end;
  }
  throw new ImageImportError('the JPEG is cut short: it has no end-of-image marker');
}

function named(segments: Segment[], marker: number, name: string): Buffer | undefined {
  return segments.find(({ marker: own, payload }) => {
    return own === marker && payload.length >= 12 && payload.toString('latin1', 0, 5) === name;
  })?.payload;
}

function processOf(frame: Segment, options: JpegOptions): Picture['jpegProcess'] {
  const process = PROCESSES.get(frame.marker);
  if (!process) {
    throw new ImageImportError('lossless, hierarchical and arithmetic JPEG cannot be imported');
  }
  const refused = {
    baseline: false,
    extended: options.refuseExtended,
    progressive: options.refuseProgressive,
  };
  if (refused[process]) throw new ImageImportError(`the JPEG is ${process}, which was ruled out`);
  return process;
}

/** Colour is YCbCr, unless Adobe's segment or the names of the components say RGB (T.872 6.1). */
function isRgb(segments: Segment[], frame: Buffer): boolean {
  if (named(segments, Marker.Jfif, 'JFIF\0')) return false;
  const adobe = named(segments, Marker.Adobe, 'Adobe');
  if (adobe) return adobe[11] === 0;
  return String.fromCharCode(frame[6] ?? 0, frame[9] ?? 0, frame[12] ?? 0) === 'RGB';
}

/** Describes a JPEG and strips its application segments. The coded data is not touched. */
export function readJpeg(input: Uint8Array, options: JpegOptions = {}): Picture {
  const segments = segmentsOf(Buffer.from(input.buffer, input.byteOffset, input.length));
  const frame = segments.find(({ marker, payload }) => isFrame(marker) && payload.length >= 6);
  if (!frame || !segments.some(({ marker }) => marker === Marker.StartOfScan)) {
    throw new ImageImportError('the JPEG holds no image: its frame header or scan is missing');
  }
  const jpegProcess = processOf(frame, options);
  const [bitsStored, samplesPerPixel] = [frame.payload[0], frame.payload[5]];
  if (bitsStored !== 8 && (bitsStored !== 12 || jpegProcess === 'baseline')) {
    throw new ImageImportError(`a ${jpegProcess} JPEG cannot have ${bitsStored} bits a sample`);
  }
  if (samplesPerPixel !== 1 && samplesPerPixel !== 3) {
    throw new ImageImportError(`the JPEG has ${samplesPerPixel} components: DICOM takes 1 or 3`);
  }
  const [rows, columns] = [frame.payload.readUInt16BE(1), frame.payload.readUInt16BE(3)];
  checkSize(columns, rows);
  const jfif = named(segments, Marker.Jfif, 'JFIF\0');
  if (!jfif && options.requireJfif) throw new ImageImportError('the JPEG has no JFIF header');
  // Many dots across and few down make a pixel tall.
  const [across, down] = [jfif?.readUInt16BE(8), jfif?.readUInt16BE(10)];
  const rgb = samplesPerPixel === 3 && isRgb(segments, frame.payload);
  const kept = segments.filter(({ marker }) => {
    if (marker === Marker.Comment) return !options.removeComments;
    if (!isApplication(marker) || (marker === Marker.Adobe && rgb)) return true;
    return options.keepApplicationSegments && marker !== Marker.Jfif;
  });
  const colour = rgb ? 'RGB' : 'YBR_FULL_422';
  return {
    rows,
    columns,
    samplesPerPixel,
    bitsStored,
    photometricInterpretation: samplesPerPixel === 1 ? 'MONOCHROME2' : colour,
    jpegProcess,
    aspectRatio: across && down && across !== down ? [across, down] : undefined,
    bytes: Buffer.concat([
      Buffer.of(0xff, Marker.StartOfImage),
      ...kept.map(({ whole }) => whole),
      Buffer.of(0xff, Marker.EndOfImage),
    ]),
  };
}
