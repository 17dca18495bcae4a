import type { association } from 'dcmjs-dimse';
import type { Limits } from '../limits.ts';
import { peerOf, rolesOf, windowSize } from './negotiator.ts';
import {
  type AcceptedContext,
  type AssociationRequest,
  type ContextDecision,
  ContextResult,
  type ProposedContext,
  type RefusedContext,
  type Terms,
} from './terms.ts';

export function describeRequest(negotiated: association.Association): AssociationRequest {
  const roles = rolesOf(negotiated);
  const window = {
    invoked: negotiated.getMaxAsyncOpsInvoked(),
    performed: negotiated.getMaxAsyncOpsPerformed(),
  };
  return {
    callingAeTitle: negotiated.getCallingAeTitle(),
    calledAeTitle: negotiated.getCalledAeTitle(),
    peer: peerOf(negotiated),
    window: negotiated.getNegotiateAsyncOps() ? window : undefined,
    contexts: negotiated.getPresentationContexts().map(({ id, context }) => ({
      id,
      abstractSyntax: context.getAbstractSyntaxUid(),
      transferSyntaxes: [...context.getTransferSyntaxUids()],
      roles: roles.get(context.getAbstractSyntaxUid()),
    })),
  };
}

/** Writes the service's decisions into `negotiated`, and returns what was agreed. */
export function settle(
  negotiated: association.Association,
  request: AssociationRequest,
  decide: (context: ProposedContext) => ContextDecision,
  limits: Limits,
): Terms {
  const contexts: AcceptedContext[] = [];
  const refusedContexts: RefusedContext[] = [];
  for (const proposed of request.contexts) {
    const { id, abstractSyntax } = proposed;
    const decision = decide(proposed);
    const context = negotiated.getPresentationContext(id);
    if ('refused' in decision) {
      context.setResult(decision.refused);
      refusedContexts.push({ ...proposed, refused: decision.refused });
      continue;
    }
    context.setResult(ContextResult.Accepted, decision.transferSyntax);
    // An acceptor may turn a role down, but not grant one that was not proposed.
    const roles = proposed.roles && {
      scu: proposed.roles.scu && (decision.roles?.scu ?? true),
      scp: proposed.roles.scp && (decision.roles?.scp ?? true),
    };
    contexts.push({ id, abstractSyntax, transferSyntax: decision.transferSyntax, roles });
  }
  for (const { context } of negotiated.getPresentationContexts()) {
    if (context.getUserRole() === undefined) continue;
    const agreed = contexts.find((it) => it.abstractSyntax === context.getAbstractSyntaxUid());
    context.setUserRole(agreed?.roles?.scu ?? false);
    context.setProviderRole(agreed?.roles?.scp ?? false);
  }
  // The window is written from the requestor's side in the answer too: PS3.7 D.3.3.3.
  const maxPerformed = windowSize(request.window?.invoked ?? 1, limits.maxOperations);
  const maxInvoked = windowSize(request.window?.performed ?? 1, limits.maxOperations);
  negotiated.setMaxAsyncOpsInvoked(maxPerformed);
  negotiated.setMaxAsyncOpsPerformed(maxInvoked);
  negotiated.setMaxPduLength(limits.maxPduLength);
  return { ...request, contexts, refusedContexts, maxInvoked, maxPerformed };
}
