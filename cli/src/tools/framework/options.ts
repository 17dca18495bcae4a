import { UsageError } from './errors.ts';

interface Spelling {
  /** The short form, such as `+P`; empty when there is none. */
  short: string;
  long: string;
  /** Names of the values that follow the flag, as the help shows them. */
  values: string[];
  help: string;
}

/** Options are applied from left to right, so the rightmost one wins. */
export type Option<Settings> = Spelling &
  ({ apply: (settings: Settings, ...values: string[]) => void } | { refused: true });

export interface OptionGroup<Settings> {
  title: string;
  options: Option<Settings>[];
  /** Runs once all options are applied; throws a UsageError. `given` holds the long names seen. */
  check?: (settings: Settings, given: ReadonlySet<string>) => void;
}

function spell(spelling: string, help: string): Spelling {
  const words = spelling.split(' ');
  const longAt = words.findIndex((word) => word.startsWith('--'));
  const long = words[longAt];
  if (!long) throw new Error(`the option "${spelling}" has no long name`);
  return { short: words.slice(0, longAt).join(''), long, values: words.slice(longAt + 1), help };
}

/** `option('+p --padding-create FILE ITEM', 'what it does', (settings, file, item) => {...})` */
export function option<Settings>(
  spelling: string,
  help: string,
  apply: (settings: Settings, ...values: string[]) => void,
): Option<Settings> {
  return { ...spell(spelling, help), apply };
}

/** An option that only assigns: `flag('+L --print-all', 'what it does', { shorten: false })`. */
export function flag<Settings extends object>(
  spelling: string,
  help: string,
  changes: NoInfer<Partial<Settings>>,
): Option<Settings> {
  return option(spelling, help, (settings) => Object.assign(settings, changes));
}

/** A DCMTK option that Gantry turns down by name, with the reason. */
export function refused(spelling: string, reason: string): Option<unknown> {
  return { ...spell(spelling, reason), refused: true };
}

/** Makes a group written for `settings[key]` usable on the whole settings object. */
export function under<Key extends string, Part>(
  key: Key,
  group: OptionGroup<Part>,
): OptionGroup<Record<Key, Part>> {
  return {
    title: group.title,
    check: (settings, given) => group.check?.(settings[key], given),
    options: group.options.map((entry) => {
      if ('refused' in entry) return entry;
      return { ...entry, apply: (settings, ...values) => entry.apply(settings[key], ...values) };
    }),
  };
}

/** The group without the options of these long names. */
export function without<Settings>(
  group: OptionGroup<Settings>,
  ...longNames: string[]
): OptionGroup<Settings> {
  return { ...group, options: group.options.filter(({ long }) => !longNames.includes(long)) };
}

/** Parses an option's value. The parser adds the option's name to the error. */
export function integer(text: string, minimum = 0, maximum = 0xffffffff): number {
  const value = Number(text);
  if (/^[+-]?\d+$/.test(text) && value >= minimum && value <= maximum) return value;
  throw new UsageError(`"${text}" is not a whole number from ${minimum} to ${maximum}`);
}

export function oneOf<Choice extends string>(text: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate === text);
  if (choice !== undefined) return choice;
  throw new UsageError(`"${text}" is none of ${choices.join(', ')}`);
}

/** For a group's `check`: refuses any of `longNames` that was given while `allowed` is false. */
export function onlyWhen(
  given: ReadonlySet<string>,
  longNames: string[],
  allowed: boolean,
  condition: string,
): void {
  const name = longNames.find((candidate) => given.has(candidate));
  if (name && !allowed) throw new UsageError(`${name} is only allowed ${condition}`);
}
