import { type CommandLine, parseCommandLine } from './command-line.ts';
import { ExitCode, reasonOf, ToolError, UsageError } from './errors.ts';
import { readInput } from './files.ts';
import { type GeneralSettings, generalOptions } from './general-options.ts';
import { type Description, helpText, usageLine } from './help.ts';
import { createLog, type Log } from './log.ts';
import { under } from './options.ts';
import { type Content, streamOutput, writeOutput } from './output-file.ts';
import { fraction, ProgressLine } from './progress-line.ts';
import { OutputClosed, processTerminal, type Terminal } from './terminal.ts';

export interface ToolContext {
  log: Log;
  /** The long names of the options that were given. */
  given: ReadonlySet<string>;
  /** Writes to standard output. */
  print(data: string | Uint8Array): void;
  /** Writes to standard error, whatever the log level. */
  printError(text: string): void;
  /** Reads a file, or standard input for `-`. A failure ends the command with `exitCode` (1). */
  readInput(path: string, exitCode?: number): Buffer;
  /** Writes a file atomically, or standard output for `-`. */
  writeOutput(path: string, content: Content, exitCode?: number): void;
  streamOutput(path: string, chunks: AsyncIterable<Uint8Array>, exitCode?: number): Promise<void>;
  /** Call as often as you like: it draws only on a terminal, and only when the work is long. */
  progress(label: string, done: number, total?: number): void;
}

export interface Tool<Settings> extends Description<Settings> {
  defaults(): Settings;
  /** Returns the exit code. It may instead throw a ToolError, or any error for code 1. */
  main(settings: Settings, parameters: string[], context: ToolContext): number | Promise<number>;
}

export type Run = (args: string[], terminal?: Terminal) => Promise<number>;

function checkParameters<Settings>(tool: Tool<Settings>, parameters: string[]): void {
  const missing = tool.parameters.filter(({ optional }) => !optional)[parameters.length];
  if (missing) throw new UsageError(`${missing.name} is missing`);
  const surplus = parameters[tool.parameters.length];
  if (surplus !== undefined && !tool.parameters.some(({ repeats }) => repeats)) {
    throw new UsageError(`"${surplus}" is one parameter too many`);
  }
}

function contextFor(general: GeneralSettings, line: CommandLine, terminal: Terminal) {
  const progress = new ProgressLine({ terminal });
  const log = createLog(general.logLevel, (text) => {
    progress.erase();
    terminal.writeError(text);
  });
  const context: ToolContext = {
    log,
    given: line.given,
    print(data) {
      progress.erase();
      terminal.writeOutput(data);
    },
    printError(text) {
      progress.erase();
      terminal.writeError(text);
    },
    readInput: (path, exitCode) => readInput(terminal, path, exitCode),
    writeOutput(path, content, exitCode) {
      if (path === '-') progress.erase();
      writeOutput(terminal, path, content, exitCode);
    },
    streamOutput: (path, chunks, exitCode) => streamOutput(terminal, path, chunks, exitCode),
    progress(label, done, total) {
      if (log.enabled('warn')) progress.show(`${label} ${fraction(done, total)}`);
    },
  };
  return { context, progress };
}

async function execute<Settings>(tool: Tool<Settings>, args: string[], terminal: Terminal) {
  const general: GeneralSettings = { action: 'run', showArguments: false, logLevel: 'warn' };
  const all = { general, own: tool.defaults() };
  const groups = [under('general', generalOptions), ...tool.groups.map((g) => under('own', g))];
  const line = parseCommandLine<typeof all>(args, groups, all);
  if (general.action === 'help' || args.length === 0) {
    terminal.writeOutput(helpText<typeof all>({ ...tool, groups }));
    return ExitCode.Success;
  }
  if (general.action === 'version') {
    const manifest = await import('../../../../package.json', { with: { type: 'json' } });
    terminal.writeOutput(`gantry ${tool.name} ${manifest.default.version}\n`);
    return ExitCode.Success;
  }
  if (general.showArguments) {
    const words = line.expanded.map((word) => `'${word}'`).join(' ');
    terminal.writeError(
      `I: calling '${tool.name}' with ${line.expanded.length} arguments: ${words}\n`,
    );
  }
  checkParameters(tool, line.parameters);
  for (const group of groups) group.check?.(all, line.given);
  const { context, progress } = contextFor(general, line, terminal);
  try {
    return await tool.main(all.own, line.parameters, context);
  } finally {
    progress.erase();
  }
}

/** Turns a description into the `run` that a command's module exports. */
export function defineTool<Settings>(tool: Tool<Settings>): Run {
  return async (args, terminal = processTerminal) => {
    try {
      return await execute(tool, args, terminal);
    } catch (error) {
      if (error instanceof OutputClosed) return ExitCode.Success;
      if (error instanceof UsageError) {
        terminal.writeError(`${tool.name}: ${error.message}\n${usageLine(tool)}\n`);
        return ExitCode.SyntaxError;
      }
      terminal.writeError(`F: ${reasonOf(error)}\n`);
      if (process.env.GANTRY_DEBUG) console.error(error);
      return error instanceof ToolError ? error.exitCode : ExitCode.Failure;
    }
  };
}
