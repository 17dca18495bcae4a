import {
  type ContextDecision,
  ContextResult,
  chooseTransferSyntax,
  type ProposedContext,
  VERIFICATION,
} from '@gantry/dimse';
import { COMMITMENT } from '../commit/report.ts';
import type { Policy } from '../filing/policy.ts';
import { acceptanceOf, acceptsSyntax } from '../rules/acceptance.ts';
import { negotiateRetrieval } from './query-retrieve.ts';
import { URI_REFERENCED } from './referenced-file.ts';

const NOT_ALLOWED = { refused: ContextResult.UserRejection };

function storage(policy: Policy, proposed: ProposedContext): ContextDecision {
  const { accept, referencedDirectories } = policy.storage;
  const rule = acceptanceOf(accept, proposed.abstractSyntax);
  if (!rule) return { refused: ContextResult.AbstractSyntaxNotSupported };
  if (!policy.device.allow.includes('Store')) return NOT_ALLOWED;
  const offers = (uid: string) => proposed.transferSyntaxes.includes(uid);
  if (referencedDirectories.length > 0 && offers(URI_REFERENCED)) {
    return { transferSyntax: URI_REFERENCED };
  }
  const preferred = rule.transferSyntaxes.find(offers);
  if (preferred) return { transferSyntax: preferred };
  return chooseTransferSyntax(proposed, (uid) => acceptsSyntax(rule, uid));
}

/** Each context is decided on its own, whatever others propose for the same class. */
export function negotiate(policy: Policy, proposed: ProposedContext): ContextDecision {
  const { device } = policy;
  if (proposed.abstractSyntax === VERIFICATION) return chooseTransferSyntax(proposed);
  if (proposed.abstractSyntax === COMMITMENT) {
    return device.allow.includes('Commit') ? chooseTransferSyntax(proposed) : NOT_ALLOWED;
  }
  return negotiateRetrieval(device, proposed) ?? storage(policy, proposed);
}
