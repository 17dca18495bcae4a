import { lookupTransferSyntax, SopClass, TransferSyntax } from '@gantry/dicom';
import { type ContextDecision, ContextResult, type ProposedContext } from './terms.ts';

const IMPLICIT_LITTLE = TransferSyntax.ImplicitVRLittleEndian;
const EXPLICIT_LITTLE = TransferSyntax.ExplicitVRLittleEndian;
const EXPLICIT_BIG = TransferSyntax.ExplicitVRBigEndian;

export const VERIFICATION = SopClass.Verification;

/** What to propose for a service that carries no pixel data. */
export const UNCOMPRESSED: readonly string[] = [EXPLICIT_LITTLE, IMPLICIT_LITTLE, EXPLICIT_BIG];

function rank(uid: string): number {
  if (lookupTransferSyntax(uid)?.lossy ?? true) return 3;
  // Implicit VR loses the types of private elements; big endian is retired.
  if (uid === IMPLICIT_LITTLE) return 1;
  return uid === EXPLICIT_BIG ? 2 : 0;
}

/**
 * Chooses among the supported syntaxes of one context: lossless before lossy, so that we never
 * make a device throw information away, and otherwise the device's own first choice.
 */
export function chooseTransferSyntax(
  context: ProposedContext,
  supported: (uid: string) => boolean = (uid) => UNCOMPRESSED.includes(uid),
): ContextDecision {
  const [best] = context.transferSyntaxes.filter(supported).sort((a, b) => rank(a) - rank(b));
  return best ? { transferSyntax: best } : { refused: ContextResult.TransferSyntaxesNotSupported };
}
