import type { Context, NativeCodecs } from 'dcmjs-codecs';
import { PixelError, type PixelLayout } from '../layout.ts';

type Codecs = typeof NativeCodecs;

/** Runs one call of the WebAssembly codecs on a frame, given by pixel. */
export async function runCodec(
  layout: PixelLayout,
  buffers: { encodedBuffer: Uint8Array } | { decodedBuffer: Uint8Array },
  call: (codecs: Codecs, context: Context) => Uint8Array | undefined,
): Promise<Uint8Array> {
  const { default: library } = await import('dcmjs-codecs');
  const codecs = library.NativeCodecs;
  if (!codecs.isInitialized()) {
    library.log.setLevel('silent');
    await codecs.initializeAsync();
  }
  try {
    const context = new library.Context({
      width: layout.columns,
      height: layout.rows,
      bitsAllocated: layout.bitsAllocated,
      bitsStored: layout.bitsStored,
      samplesPerPixel: layout.samplesPerPixel,
      pixelRepresentation: Number(layout.signed),
      planarConfiguration: 0,
      photometricInterpretation: layout.photometricInterpretation,
      ...buffers,
    });
    const result = call(codecs, context);
    if (!result?.length) throw new Error('no output');
    return result;
  } catch (cause) {
    // An exception skips the module's own clean-up, so the next call starts with a fresh one.
    codecs.release();
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new PixelError(`the codec failed: ${reason}`, { cause });
  }
}
