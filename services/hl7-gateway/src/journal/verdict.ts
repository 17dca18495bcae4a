import type { Hl7Error } from '@gantry/hl7';
import { ErrorCode } from '@gantry/hl7';

export interface Verdict {
  /** `ignored`: a type that has no effect. `unavailable`: not stored, and so not journaled. */
  outcome: 'applied' | 'ignored' | 'error' | 'rejected' | 'unavailable';
  error?: Hl7Error | undefined;
}

export function verdictOf(error: Hl7Error): Verdict {
  return { outcome: error.code === ErrorCode.UnsupportedVersion ? 'rejected' : 'error', error };
}
