import type { association } from 'dcmjs-dimse';
import type { Library } from '../library.ts';
import type { Limits } from '../limits.ts';
import { peerOf, rolesOf, windowSize } from './negotiator.ts';
import {
  type AcceptedContext,
  type ContextProposal,
  ContextResult,
  MAX_CONTEXTS,
  type OperationsWindow,
  type RefusedContext,
  type Terms,
} from './terms.ts';

export interface Proposal {
  callingAeTitle: string;
  calledAeTitle: string;
  contexts: readonly ContextProposal[];
  /** Asks for asynchronous operations. */
  window?: OperationsWindow;
}

export function checkProposal({ callingAeTitle, calledAeTitle, contexts }: Proposal): void {
  for (const title of [callingAeTitle, calledAeTitle]) {
    if (/^[ -[\]-~]{1,16}$/.test(title) && title.trim() !== '') continue;
    throw new Error(`"${title}" is not an AE title: use 1 to 16 ASCII characters, no backslash`);
  }
  if (contexts.length < 1 || contexts.length > MAX_CONTEXTS) {
    throw new Error(`An association takes 1 to ${MAX_CONTEXTS} contexts, not ${contexts.length}`);
  }
}

export function propose(
  library: Library,
  proposal: Proposal,
  limits: Limits,
): association.Association {
  const { callingAeTitle, calledAeTitle, window } = proposal;
  const request = new library.association.Association(callingAeTitle, calledAeTitle);
  request.setMaxPduLength(limits.maxPduLength);
  if (window) {
    request.setNegotiateAsyncOps(true);
    request.setMaxAsyncOpsInvoked(window.invoked);
    request.setMaxAsyncOpsPerformed(window.performed);
  }
  const classesWithRoles = new Set<string>();
  for (const { abstractSyntax, transferSyntaxes, roles } of proposal.contexts) {
    const context = request.getPresentationContext(request.addPresentationContext(abstractSyntax));
    for (const uid of transferSyntaxes) context.addTransferSyntaxUid(uid);
    if (!roles || classesWithRoles.has(abstractSyntax)) continue;
    classesWithRoles.add(abstractSyntax);
    context.setUserRole(roles.scu);
    context.setProviderRole(roles.scp);
  }
  return request;
}

/** The library reads the answer over the request; what the peer leaves out must be the default. */
export function forgetProposedOptions(request: association.Association): void {
  request.setMaxPduLength(0);
  request.setMaxAsyncOpsInvoked(1);
  request.setMaxAsyncOpsPerformed(1);
}

export function termsOf(
  answer: association.Association,
  proposal: Proposal,
  limits: Limits,
): Terms {
  const roles = rolesOf(answer);
  const contexts: AcceptedContext[] = [];
  const refusedContexts: RefusedContext[] = [];
  proposal.contexts.forEach((proposed, index) => {
    const id = index * 2 + 1;
    const { abstractSyntax } = proposed;
    const context = answer.getPresentationContext(id);
    const transferSyntax = context.getAcceptedTransferSyntaxUid() ?? '';
    const result = context.getResult();
    if (result === ContextResult.Accepted && proposed.transferSyntaxes.includes(transferSyntax)) {
      contexts.push({ id, abstractSyntax, transferSyntax, roles: roles.get(abstractSyntax) });
    } else {
      const stated = result > 0 && result <= ContextResult.TransferSyntaxesNotSupported;
      refusedContexts.push({ ...proposed, id, refused: stated ? result : ContextResult.NoReason });
    }
  });
  return {
    callingAeTitle: proposal.callingAeTitle,
    calledAeTitle: proposal.calledAeTitle,
    contexts,
    refusedContexts,
    peer: peerOf(answer),
    maxInvoked: windowSize(answer.getMaxAsyncOpsInvoked(), limits.maxOperations),
    maxPerformed: windowSize(answer.getMaxAsyncOpsPerformed(), limits.maxOperations),
  };
}
