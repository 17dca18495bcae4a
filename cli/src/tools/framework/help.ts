import type { Option, OptionGroup } from './options.ts';

export interface Parameter {
  name: string;
  help: string;
  optional?: boolean;
  repeats?: boolean;
}

export interface Description<Settings> {
  name: string;
  summary: string;
  parameters: Parameter[];
  groups: OptionGroup<Settings>[];
}

const HELP_COLUMN = 36;
const WIDTH = 100;

function row(label: string, help: string): string {
  const words = new RegExp(`\\S.{0,${WIDTH - HELP_COLUMN - 1}}(?=\\s|$)|\\S+`, 'g');
  const indent = `\n${' '.repeat(HELP_COLUMN)}`;
  const head = `  ${label}`;
  const start = head.length < HELP_COLUMN - 1 ? head.padEnd(HELP_COLUMN) : head + indent;
  return `${start}${(help.match(words) ?? []).join(indent)}\n`;
}

function optionRow<Settings>({ short, long, values, help }: Option<Settings>): string {
  return row([short.padEnd(5), long, ...values].join(' '), help);
}

function section(title: string, rows: string[]): string {
  return rows.length > 0 ? `\n${title}:\n${rows.join('')}` : '';
}

export function usageLine<Settings>({ name, parameters }: Description<Settings>): string {
  const words = parameters.map((parameter) => {
    const word = parameter.repeats ? `${parameter.name}...` : parameter.name;
    return parameter.optional ? `[${word}]` : word;
  });
  return `Usage: gantry ${name} [options] ${words.join(' ')}`;
}

export function helpText<Settings>(tool: Description<Settings>): string {
  const turnedDown = tool.groups.flatMap(({ options }) => options.filter((o) => 'refused' in o));
  return [
    `${tool.name}: ${tool.summary}\n\n${usageLine(tool)}\n`,
    section(
      'Parameters',
      tool.parameters.map(({ name, help }) => row(name, help)),
    ),
    ...tool.groups.map(({ title, options }) => {
      return section(title, options.filter((entry) => 'apply' in entry).map(optionRow));
    }),
    section('Refused options', turnedDown.map(optionRow)),
    '\nOf options that contradict each other, the last counts. @FILE stands for the words in FILE.\n',
  ].join('');
}
