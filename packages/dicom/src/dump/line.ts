import { NO_VALUE, NOT_LOADED } from './element-value.ts';

const Colour = {
  reset: '\x1b[0m',
  dim: '\x1b[1m\x1b[30m',
  value: '\x1b[1m\x1b[37m',
  red: '\x1b[22m\x1b[31m',
  green: '\x1b[22m\x1b[32m',
  yellow: '\x1b[22m\x1b[33m',
  magenta: '\x1b[22m\x1b[35m',
  cyan: '\x1b[22m\x1b[36m',
  boldGreen: '\x1b[1m\x1b[32m',
  boldYellow: '\x1b[1m\x1b[33m',
  boldBlue: '\x1b[1m\x1b[34m',
};
export type Palette = typeof Colour;

const PLAIN: Palette = {
  ...Colour,
  ...Object.fromEntries(Object.keys(Colour).map((name) => [name, ''])),
};

export const paletteFor = (colour = false): Palette => (colour ? Colour : PLAIN);

export interface Line {
  depth: number;
  tag: string;
  vr: string;
  /** Undefined for an undefined length. */
  length: number | undefined;
  vm: number;
  name: string;
  /** The value, in one piece or several. */
  value: string | Iterable<string>;
  /** The value is a remark on the structure, such as `(Item with undefined length #=2)`. */
  remark?: boolean;
}

const VALUE_COLUMN = 40;
const TREE_NAME_COLUMN = 34;

function valueColour({ remark, value }: Line, c: Palette): string {
  return remark || value === NO_VALUE || value === NOT_LOADED ? c.dim : '';
}

function* inPieces(start: string, value: Iterable<string>, end: (width: number) => string) {
  let width = 0;
  yield start;
  for (const piece of value) {
    width += piece.length;
    yield piece;
  }
  yield end(width);
}

function around(start: string, { value }: Line, end: (width: number) => string): Iterable<string> {
  return typeof value === 'string'
    ? [start + value + end(value.length)]
    : inPieces(start, value, end);
}

export function indentedLine(line: Line, c: Palette): Iterable<string> {
  const start = `${'  '.repeat(line.depth)}${c.green}(${line.tag}) ${c.red}${line.vr} ${c.value}`;
  const length = String(line.length ?? 'u/l').padStart(3);
  const vm = String(line.vm).padStart(2);
  const note = `${c.dim} # ${c.cyan}${length}${c.dim},${c.magenta}${vm} ${c.yellow}${line.name}`;
  return around(start + valueColour(line, c), line, (width) => {
    return `${' '.repeat(Math.max(0, VALUE_COLUMN - width))}${note}${c.reset}\n`;
  });
}

function nameColour({ vr, depth }: Line, c: Palette): string {
  if (vr === 'na' || vr === 'pi') return c.dim;
  if (vr === 'SQ') return depth === 0 ? c.boldGreen : c.green;
  return depth === 0 ? c.boldYellow : c.yellow;
}

export function treeLine(line: Line, c: Palette): Iterable<string> {
  const name = `${line.name} `.padEnd(TREE_NAME_COLUMN - 2 * line.depth);
  const start = `${c.dim}${'| '.repeat(line.depth)}${nameColour(line, c)}${name}${c.value}`;
  return around(start + (line.value ? valueColour(line, c) : ''), line, () => `${c.reset}\n`);
}
