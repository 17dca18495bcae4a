import { isStorageClass } from '@gantry/dicom';
import {
  type ContextDecision,
  ContextResult,
  chooseTransferSyntax,
  formatStatus,
  type Handler,
  type Handlers,
  type ProposedContext,
} from '@gantry/dimse';
import { type ServiceContext, SpanKind } from '@gantry/runtime';
import type { Device } from '@gantry/site';
import { find } from './find.ts';
import { get } from './get.ts';
import { models, type Requester } from './identifier.ts';
import { move } from './move.ts';

/** Decides on a context of query or retrieve, or one for C-GET's instances; undefined for others. */
export function negotiateRetrieval(
  device: Device,
  proposed: ProposedContext,
): ContextDecision | undefined {
  const { abstractSyntax, roles } = proposed;
  const [operation] = models.get(abstractSyntax) ?? [];
  if (operation) {
    const allowed = device.allow.includes(operation === 'find' ? 'Query' : 'Retrieve');
    return allowed ? chooseTransferSyntax(proposed) : { refused: ContextResult.UserRejection };
  }
  const mayBeStorage =
    isStorageClass(abstractSyntax) || !abstractSyntax.startsWith('1.2.840.10008.');
  if (!roles?.scp || !mayBeStorage || !device.allow.includes('Retrieve')) return undefined;
  // A device that wants to send on the context too is subject to the rules of storage.
  if (roles.scu && device.allow.includes('Store')) return undefined;
  const decision = chooseTransferSyntax(proposed, () => true);
  return 'refused' in decision ? decision : { ...decision, roles: { scu: false, scp: true } };
}

/** C-FIND, C-MOVE and C-GET, each in a span. Negotiation has checked the device's permissions. */
export function retrievalHandlers(context: ServiceContext, requester: Requester): Handlers {
  const traced =
    (name: string, operation: typeof find): Handler =>
    (request) => {
      const attributes = {
        'dicom.calling_ae_title': requester.device.aeTitle,
        'dicom.sop_class_uid': request.sopClassUid,
      };
      return context.tracer.span(name, { kind: SpanKind.SERVER, attributes }, async (span) => {
        const reply = await operation(context, requester, request);
        span.setAttribute('dicom.status', formatStatus(reply.status));
        return reply;
      });
    };
  return { find: traced('C-FIND', find), move: traced('C-MOVE', move), get: traced('C-GET', get) };
}
