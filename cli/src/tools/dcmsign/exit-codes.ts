import { reasonOf, ToolError } from '../framework/index.ts';

export const SignExit = {
  CannotReadTagFile: 30,
  CannotReadQueryFile: 31,
  CannotReadResponseFile: 32,
  CannotReadUidFile: 33,
  CannotWriteSupportFile: 46,
  SignatureNotFound: 84,
  CreationFailed: 85,
  TagFileSyntax: 86,
  TimestampInconsistent: 87,
  NoSignatures: 100,
  VerificationFailed: 101,
  PolicyNotMet: 102,
} as const;

/** Runs a step, and ends the command with this code if it fails. */
export async function orExit<T>(code: number, what: string, step: () => T | Promise<T>) {
  try {
    return await step();
  } catch (cause) {
    if (cause instanceof ToolError) throw cause;
    throw new ToolError(`${what}: ${reasonOf(cause)}`, code, { cause });
  }
}
