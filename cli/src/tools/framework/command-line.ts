import { readFileSync } from 'node:fs';
import { reasonOf, UsageError } from './errors.ts';
import type { Option, OptionGroup } from './options.ts';

export interface CommandLine {
  parameters: string[];
  /** The long names of the options that were given. */
  given: Set<string>;
  /** The arguments with command files read and options under their long names. */
  expanded: string[];
}

/** Splits at white space; single or double quotes keep it. */
export function splitCommandFile(text: string, path: string): string[] {
  const words = text.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+|["']/g) ?? [];
  return words.map((word) => {
    if (/^["']$/.test(word)) throw new UsageError(`the command file ${path} has an open quote`);
    return word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2');
  });
}

function readCommandFile(path: string): string {
  try {
    const bytes = readFileSync(path);
    // Windows PowerShell redirects in UTF-16.
    const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new UsageError(`cannot read the command file ${path}: ${reasonOf(cause)}`, { cause });
  }
}

function expand(argument: string): string[] {
  if (!argument.startsWith('@') || argument.length === 1) return [argument];
  const path = argument.slice(1);
  return splitCommandFile(readCommandFile(path), path);
}

/** A lone `-` and a signed number are parameters. */
function looksLikeOption(argument: string): boolean {
  return /^[+-]\D/.test(argument);
}

function apply<Settings>(entry: Option<Settings>, settings: Settings, values: string[]): void {
  if ('refused' in entry) throw new UsageError(`${entry.long} is not supported: ${entry.help}`);
  if (values.length < entry.values.length) {
    throw new UsageError(`${entry.long} must be followed by ${entry.values.join(' ')}`);
  }
  try {
    entry.apply(settings, ...values);
  } catch (cause) {
    throw new UsageError(`${entry.long}: ${reasonOf(cause)}`, { cause });
  }
}

/** Applies the options to `settings` and returns what is left. */
export function parseCommandLine<Settings>(
  args: string[],
  groups: OptionGroup<Settings>[],
  settings: Settings,
): CommandLine {
  const options = groups.flatMap((group) => group.options);
  const line: CommandLine = { parameters: [], given: new Set(), expanded: [] };
  const words = args.flatMap(expand);
  for (let at = 0; at < words.length; at++) {
    const word = words[at] ?? '';
    const entry = options.find(({ short, long }) => word === long || (short && word === short));
    if (!entry) {
      if (looksLikeOption(word)) throw new UsageError(`there is no option ${word}`);
      line.parameters.push(word);
      line.expanded.push(word);
      continue;
    }
    const values = words.slice(at + 1, at + 1 + entry.values.length);
    at += values.length;
    apply(entry, settings, values);
    line.given.add(entry.long);
    line.expanded.push(entry.long, ...values);
  }
  return line;
}
