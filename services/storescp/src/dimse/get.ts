import type { IncomingRequest, Reply } from '@gantry/dimse';
import type { ServiceContext } from '@gantry/runtime';
import { prepareAll } from '../deliver/representation.ts';
import { optionsFor, storeAt } from '../deliver/sending.ts';
import { selectObjects } from '../index/query/selection.ts';
import type { Requester } from './identifier.ts';
import { retrieve } from './retrieval.ts';

export function get(
  context: ServiceContext,
  requester: Requester,
  request: IncomingRequest,
): Promise<Reply> {
  const receiver = { association: request.association, isRequester: true };
  const options = optionsFor(receiver, { view: 'signed' });
  return retrieve(context, requester, request, async ({ selection, tally }) => {
    for await (const prepared of prepareAll(
      context,
      selectObjects(context.database, selection),
      () => options,
    )) {
      if (request.signal.aborted) return;
      tally.add(prepared.stored.sopInstanceUid, await storeAt(receiver, prepared));
      // If the requester is gone, the signal ends the loop, and the transfer is still audited.
      if (tally.counts.remaining > 0) await request.pending(tally.counts).catch(() => {});
    }
  });
}
