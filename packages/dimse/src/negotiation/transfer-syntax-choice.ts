import { type ContextDecision, ContextResult, type ProposedContext } from './terms.ts';

const IMPLICIT_LITTLE = '1.2.840.10008.1.2';
const EXPLICIT_LITTLE = '1.2.840.10008.1.2.1';
const EXPLICIT_BIG = '1.2.840.10008.1.2.2';

export const VERIFICATION = '1.2.840.10008.1.1';

/** What to propose for a service that carries no pixel data. */
export const UNCOMPRESSED: readonly string[] = [EXPLICIT_LITTLE, IMPLICIT_LITTLE, EXPLICIT_BIG];

/** The JPEG family, JPEG XL and video, but for their members that are always lossless. */
const MAY_LOSE = /^1\.2\.840\.10008\.1\.2\.4\.(?!(57|70|80|90|92|110|201|202)$)/;

function rank(uid: string): number {
  if (MAY_LOSE.test(uid)) return 3;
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
