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

const piecesOf = ({ value }: Line) => (typeof value === 'string' ? [value] : value);

function valueColour({ remark, value }: Line, c: Palette): string {
  return remark || value === NO_VALUE || value === NOT_LOADED ? c.dim : '';
}

export function* indentedLine(line: Line, c: Palette): Generator<string> {
  const indent = '  '.repeat(line.depth);
  yield `${indent}${c.green}(${line.tag}) ${c.red}${line.vr} ${c.value}${valueColour(line, c)}`;
  let width = 0;
  for (const piece of piecesOf(line)) {
    width += piece.length;
    yield piece;
  }
  const padding = ' '.repeat(Math.max(0, VALUE_COLUMN - width));
  const length = String(line.length ?? 'u/l').padStart(3);
  const vm = String(line.vm).padStart(2);
  yield `${padding}${c.dim} # ${c.cyan}${length}${c.dim},${c.magenta}${vm} `;
  yield `${c.yellow}${line.name}${c.reset}\n`;
}

function nameColour({ vr, depth }: Line, c: Palette): string {
  if (vr === 'na' || vr === 'pi') return c.dim;
  if (vr === 'SQ') return depth === 0 ? c.boldGreen : c.green;
  return depth === 0 ? c.boldYellow : c.yellow;
}

export function* treeLine(line: Line, c: Palette): Generator<string> {
  const name = `${line.name} `.padEnd(TREE_NAME_COLUMN - 2 * line.depth);
  yield `${c.dim}${'| '.repeat(line.depth)}${nameColour(line, c)}${name}${c.value}`;
  if (line.value) yield valueColour(line, c);
  yield* piecesOf(line);
  yield `${c.reset}\n`;
}
