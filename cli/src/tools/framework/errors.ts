/** The exit codes that all DCMTK commands share. Commands number their own from 30 upwards. */
export const ExitCode = {
  Success: 0,
  SyntaxError: 1,
  Failure: 1,
  /** From the commands that write XML or HTML. */
  CannotRender: 3,
  CannotLoadForXml: 5,
  CannotReadInputFile: 20,
  NoInputFiles: 21,
  InvalidInputFile: 22,
  NoValidInputFiles: 23,
  CannotWriteOutputFile: 40,
  InvalidOutputDirectory: 45,
} as const;

/** The command line is wrong. The command ends with code 1 and a pointer to its help. */
export class UsageError extends Error {}

/** Ends the command with one `F:` line and the given exit code. */
export class ToolError extends Error {
  readonly exitCode: number;

  constructor(message: string, exitCode: number = ExitCode.Failure, options?: ErrorOptions) {
    super(message, options);
    this.exitCode = exitCode;
  }
}

export function errorCode(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}

/** The error's message, without the code and system call that Node puts around a file error. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return /^E[A-Z]+: ([^,]+),/.exec(error.message)?.[1] ?? error.message;
}
