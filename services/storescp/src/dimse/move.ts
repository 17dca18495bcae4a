import { type IncomingRequest, type Reply, Status, StatusError } from '@gantry/dimse';
import type { ServiceContext } from '@gantry/runtime';
import {
  type Destination,
  destinationOf,
  noSuchDestination,
  proposalsFor,
} from '../deliver/sending.ts';
import { sendToDestination } from '../deliver/to-destination.ts';
import { selectObjects } from '../index/query/selection.ts';
import type { Requester } from './identifier.ts';
import { type Retrieval, retrieve } from './retrieval.ts';

async function transfer(
  context: ServiceContext,
  request: IncomingRequest,
  destination: Destination,
  { selection, groups, tally }: Retrieval,
): Promise<void> {
  const { callingAeTitle, calledAeTitle } = request.association.terms;
  const originator = {
    moveOriginatorAeTitle: callingAeTitle,
    moveOriginatorMessageId: request.messageId,
    priority: request.command.priority,
  };
  // If the requester is gone, the signal ends the transfer, and it is still audited.
  const report = () => request.pending(tally.counts).catch(() => {});
  // One large instance, or a slow destination, must not outlast the requester's timeout.
  const timer = setInterval(report, context.site.current.spec.retrieval.progressSeconds * 1000);
  try {
    for (const contexts of proposalsFor(groups)) {
      const sopClassUids = contexts.map((each) => each.abstractSyntax);
      const objects = selectObjects(context.database, { ...selection, sopClassUids });
      const transmission = {
        destination,
        callingAeTitle: calledAeTitle,
        contexts,
        objects,
        originator,
      };
      for await (const [stored, delivery] of sendToDestination(context, {
        ...transmission,
        formOf: () => ({ view: 'signed' }),
      })) {
        tally.add(stored.sopInstanceUid, delivery);
        if (request.signal.aborted) return;
        if (tally.counts.remaining === 0 || delivery.result === 'failed') continue;
        timer.refresh();
        await report();
      }
    }
  } finally {
    clearInterval(timer);
  }
}

export async function move(
  context: ServiceContext,
  requester: Requester,
  request: IncomingRequest,
): Promise<Reply> {
  const aeTitle = request.command.moveDestination ?? '';
  const destination = destinationOf(context, aeTitle);
  if (destination) {
    return retrieve(context, requester, request, (retrieval) =>
      transfer(context, request, destination, retrieval),
    );
  }
  const message = noSuchDestination(aeTitle);
  context.devices.refuse(requester, requester.device.aeTitle, {
    reason: 'unknown-destination',
    message,
  });
  throw new StatusError(Status.MoveDestinationUnknown, message);
}
