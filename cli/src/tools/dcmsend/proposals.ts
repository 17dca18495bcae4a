import { encodingOf, TransferSyntax } from '@gantry/dicom';
import { canTranscode } from '@gantry/dicom/pixels';
import { type ContextProposal, MAX_CONTEXTS, UNCOMPRESSED } from '@gantry/dimse';
import type { Instance } from './instances.ts';
import type { Settings } from './options.ts';

export interface Batch {
  contexts: ContextProposal[];
  transfers: { instance: Instance; contextId: number }[];
}

/** The file's own syntax first, so that a peer can take the bytes as they are. */
export function syntaxesFor(transferSyntax: string, decompress: Settings['decompress']): string[] {
  const { native, deflated, lossy } = encodingOf(transferSyntax);
  const allowed = decompress === 'lossy' || (decompress === 'lossless' && !lossy);
  const convertible = native
    ? !deflated || allowed
    : allowed && canTranscode(transferSyntax, TransferSyntax.ExplicitVRLittleEndian);
  return [...new Set([transferSyntax, ...(convertible ? UNCOMPRESSED : [])])];
}

/** PS3.5 section 10.1: only what is lossy compressed need not be offered in the default syntax. */
export function isLegalProposal(transferSyntax: string, decompress: Settings['decompress']) {
  const offered = syntaxesFor(transferSyntax, decompress);
  return (
    encodingOf(transferSyntax).lossy || offered.includes(TransferSyntax.ImplicitVRLittleEndian)
  );
}

/** One context for each pair of SOP class and transfer syntax, and 128 of them in each batch. */
export function planBatches(instances: Instance[], decompress: Settings['decompress']): Batch[] {
  const batches: Batch[] = [];
  const places = new Map<string, { batch: Batch; contextId: number }>();
  for (const instance of instances) {
    const { sopClassUid, transferSyntax } = instance;
    const pair = `${sopClassUid} ${transferSyntax}`;
    let place = places.get(pair);
    if (!place) {
      const batch = batches[Math.floor(places.size / MAX_CONTEXTS)] ?? {
        contexts: [],
        transfers: [],
      };
      if (batch.contexts.length === 0) batches.push(batch);
      place = { batch, contextId: batch.contexts.length * 2 + 1 };
      places.set(pair, place);
      const transferSyntaxes = syntaxesFor(transferSyntax, decompress);
      batch.contexts.push({ abstractSyntax: sopClassUid, transferSyntaxes });
    }
    place.batch.transfers.push({ instance, contextId: place.contextId });
  }
  return batches;
}
