import type { ContextProposal } from '@gantry/dimse';
import type { ServiceContext } from '@gantry/runtime';
import type { StoredObject } from '../index/stored-object.ts';
import { prepareAll } from './representation.ts';
import type { Form } from './sending.ts';
import {
  connectTo,
  type Delivery,
  type Destination,
  failure,
  optionsFor,
  type Receiver,
  storeAt,
} from './sending.ts';

export interface Transmission<Stored> {
  destination: Destination;
  callingAeTitle: string;
  contexts: ContextProposal[];
  objects: AsyncIterable<Stored> | Iterable<Stored>;
  formOf(stored: Stored): Form;
  originator?: Receiver['originator'];
  /** Aborts the association, also in the middle of an instance. */
  signal?: AbortSignal;
}

/** A destination that breaks this many associations in a row gets no more. */
const MAX_BROKEN_ASSOCIATIONS = 3;

/**
 * Sends the objects on an association of its own, and tells how each fared. An instance that breaks
 * the association fails alone: the rest go on a new one.
 */
export async function* sendToDestination<Stored extends StoredObject>(
  context: ServiceContext,
  {
    destination,
    callingAeTitle,
    contexts,
    objects,
    formOf,
    originator,
    signal,
  }: Transmission<Stored>,
): AsyncGenerator<[Stored, Delivery]> {
  const open = async (): Promise<Receiver> => ({
    association: await connectTo(context, destination, contexts, { callingAeTitle, signal }),
    isRequester: false,
    originator,
  });
  let receiver: Receiver;
  try {
    receiver = await open();
  } catch (error) {
    for await (const stored of objects) yield [stored, failure(error)];
    return;
  }
  let broken = 0;
  let givenUp: Delivery | undefined;
  try {
    for await (const prepared of prepareAll(context, objects, (stored) =>
      optionsFor(receiver, formOf(stored)),
    )) {
      const ended = receiver.association.outcome;
      if (ended && !givenUp) {
        try {
          if (++broken >= MAX_BROKEN_ASSOCIATIONS) throw new Error(ended.detail);
          receiver = await open();
        } catch (error) {
          givenUp = failure(error);
        }
      }
      const delivery = givenUp ?? (await storeAt(receiver, prepared));
      if (delivery.result !== 'failed') broken = 0;
      yield [prepared.stored, delivery];
    }
  } finally {
    await receiver.association.release();
  }
}
