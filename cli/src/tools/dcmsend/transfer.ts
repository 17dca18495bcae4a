import { encodingOf, readHeader, streamDicom } from '@gantry/dicom';
import { transcodeStream } from '@gantry/dicom/pixels';
import type { AcceptedContext, Association, OutgoingData } from '@gantry/dimse';
import { reasonOf, type ToolContext, ToolError } from '../framework/index.ts';
import { failureText, statusText } from '../network/status-text.ts';
import type { Instance } from './instances.ts';
import type { Settings } from './options.ts';
import type { Batch } from './proposals.ts';

const CANNOT_SEND_REQUEST = 62;

export interface Result {
  association: number;
  contextId: number;
  transferSyntax: string;
  outcome: number | 'no acceptable presentation context' | 'invalid data set';
}

async function dataOf(
  instance: Instance,
  target: string,
  settings: Settings,
): Promise<OutgoingData> {
  const { source, dataSetOffset, transferSyntax } = instance;
  const same = target === transferSyntax;
  // Fragments must be of even length, which a file with an odd value in it is not.
  if (same && (source.size - dataSetOffset) % 2 === 0)
    return source.read(dataSetOffset, source.size);
  const object = await readHeader(source, { format: settings.format });
  if (!same && !encodingOf(transferSyntax).native)
    return transcodeStream(object, source, target, 'dataSet');
  const { compressionLevel } = settings;
  const options = { transferSyntax: target, compressionLevel, padOddValues: true };
  return streamDicom(object, source, { ...options, format: 'dataSet' });
}

async function send(
  association: Association,
  accepted: AcceptedContext,
  instance: Instance,
  settings: Settings,
  { log }: ToolContext,
): Promise<number> {
  if (accepted.transferSyntax !== instance.transferSyntax) {
    const [from, to] = [instance, accepted].map((it) => encodingOf(it.transferSyntax).name);
    log.info(`Converting transfer syntax: ${from} -> ${to}`);
  }
  const data = await dataOf(instance, accepted.transferSyntax, settings);
  log.info(`Sending C-STORE Request (${instance.path})`);
  const response = await association.store(accepted, {
    sopInstanceUid: instance.sopInstanceUid,
    data,
  });
  log.info(`Received C-STORE Response (${statusText(response.status, 'store')})`);
  const failure = failureText(response);
  if (failure) log.warn(`${instance.path} was not stored: ${failure}`);
  return response.status;
}

/** Yields what became of each instance. Without --no-halt, one that cannot be sent is fatal. */
export async function* sendBatch(
  association: Association,
  batch: Batch,
  settings: Settings,
  context: ToolContext,
): AsyncGenerator<[Instance, Omit<Result, 'association'>]> {
  const { contexts } = association.terms;
  const fail = (instance: Instance, reason: string) => {
    const message = `cannot send ${instance.path}: ${reason}`;
    // As in DCMTK, an association without any accepted context does not halt the transfer.
    if (association.outcome || (settings.halt && contexts.length > 0)) {
      association.abort();
      throw new ToolError(message, CANNOT_SEND_REQUEST);
    }
    context.log.error(message);
  };
  for (const { instance, contextId } of batch.transfers) {
    const accepted = contexts.find(({ id }) => id === contextId);
    const place = { contextId, transferSyntax: (accepted ?? instance).transferSyntax };
    if (!accepted) {
      const { name } = encodingOf(instance.transferSyntax);
      fail(instance, `the peer does not accept SOP class ${instance.sopClassUid} in ${name}`);
      yield [instance, { ...place, outcome: 'no acceptable presentation context' }];
      continue;
    }
    const outcome = await send(association, accepted, instance, settings, context).catch(
      (error) => {
        fail(instance, reasonOf(error));
        return 'invalid data set' as const;
      },
    );
    yield [instance, { ...place, outcome }];
  }
}
