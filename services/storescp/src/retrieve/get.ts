import type { IncomingRequest, Reply } from '@gantry/dimse';
import type { ServiceContext } from '@gantry/runtime';
import type { Requester } from '../query/identifier.ts';
import { prepareAll } from './representation.ts';
import { retrieve } from './retrieval.ts';
import { selectObjects } from './selection.ts';
import { deliver, wishOf } from './sending.ts';

export function get(
  context: ServiceContext,
  requester: Requester,
  request: IncomingRequest,
): Promise<Reply> {
  const receiver = { association: request.association, isRequester: true };
  const wish = wishOf(receiver, 'signed');
  return retrieve(context, requester, request, async ({ selection, tally }) => {
    for await (const prepared of prepareAll(
      context,
      selectObjects(context.database, selection),
      () => wish,
    )) {
      if (request.signal.aborted) return;
      tally.add(prepared.stored.sopInstanceUid, await deliver(receiver, prepared));
      // If the requester is gone, the signal ends the loop, and the transfer is still audited.
      if (tally.counts.remaining > 0) await request.pending(tally.counts).catch(() => {});
    }
  });
}
