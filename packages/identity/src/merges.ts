// A merge is a link from a retired identity to the one that it was merged into. It can be removed.
import { type Identity, sameIdentity } from './authorities.ts';

export interface Link {
  identity: Identity;
  /** The identity that the merge named, which may have been merged in turn. */
  mergedInto?: Identity | undefined;
}

/** The identity at the end of the chain of merges. */
export function survivorOf(links: readonly Link[], identity: Identity): Identity {
  const next = links.find((link) => sameIdentity(link.identity, identity))?.mergedInto;
  const rest = links.filter((link) => !sameIdentity(link.identity, identity));
  return next ? survivorOf(rest, next) : identity;
}

export type MergeVerdict =
  | 'merge'
  /** The two are one patient already. */
  | 'repeat'
  /** It retires the survivor of an earlier merge into one of its own aliases. */
  | 'reversal'
  /** The identity to retire belongs to a third patient. */
  | 'merged-elsewhere';

export function judgeMerge(
  links: readonly Link[],
  retired: Identity,
  into: Identity,
): MergeVerdict {
  const [from, to] = [survivorOf(links, retired), survivorOf(links, into)];
  const isActive = sameIdentity(from, retired);
  if (sameIdentity(from, to)) return isActive ? 'reversal' : 'repeat';
  return isActive ? 'merge' : 'merged-elsewhere';
}

/**
 * The identity whose link must go for two identities to be two patients again: that of the merge
 * which joined them. Undefined if they are two already.
 */
export function linkBetween(
  links: readonly Link[],
  a: Identity,
  b: Identity,
): Identity | undefined {
  const chain = (identity: Identity, left = links.length): Identity[] => {
    const next = links.find((link) => sameIdentity(link.identity, identity))?.mergedInto;
    return next && left > 0 ? [identity, ...chain(next, left - 1)] : [identity];
  };
  if (!sameIdentity(survivorOf(links, a), survivorOf(links, b))) return undefined;
  const only = (own: Identity[], other: Identity[]) =>
    own.findLast((one) => !other.some((shared) => sameIdentity(one, shared)));
  return only(chain(b), chain(a)) ?? only(chain(a), chain(b));
}
