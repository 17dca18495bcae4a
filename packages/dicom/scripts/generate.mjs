// Compiles dcmjs's data dictionary into modules that load in a few milliseconds.
import { mkdirSync, writeFileSync } from 'node:fs';
import dictionary from 'dcmjs/dictionary';
import { corrected } from './corrections.mjs';

const tags = new Map();
const kinds = [];
const repeating = [];
const privateLines = [];

function kindOf(vr, vm, retired) {
  const kind = JSON.stringify([vr, vm, retired]);
  if (!kinds.includes(kind)) kinds.push(kind);
  return kinds.indexOf(kind);
}

for (const { tag, vr, vm, name } of corrected(dictionary)) {
  if (!vr || !name) continue;
  const owned = /^\((\w{4})(?:-o-(\w{4}))?,"(.*)",(\w{2}|\w{4})\)$/.exec(tag);
  if (owned) {
    const [, first, last = first, creator, element] = owned;
    const place = element.toUpperCase();
    privateLines.push([creator, place, first, last, vr, vm, name].join('\t'));
    continue;
  }
  const parts = /^\((\w{4})(-\w{4})?,(\w{4})(-\w{4})?\)$/.exec(tag);
  if (!parts) continue;
  const keyword = name.replace(/^RETIRED_/, '');
  if (!/^[A-Za-z]\w*$/.test(keyword) || tags.has(keyword)) continue;
  const number = Number.parseInt(parts[1] + parts[3], 16);
  tags.set(keyword, { number, kind: kindOf(vr, vm, keyword !== name) });
  if (parts[2] || parts[4]) repeating.push(number);
}

const entries = [...tags].sort(([, left], [, right]) => left.number - right.number);
const numbers = Object.fromEntries(entries.map(([keyword, { number }]) => [keyword, number]));
const hex = (number) => number.toString(16).padStart(8, '0').toUpperCase();
const lines = entries.map(([keyword, { number, kind }]) => `;${hex(number)}${keyword},${kind}`);

// Strings cost the JavaScript parser far less than literals of 5,000 members.
mkdirSync('generated', { recursive: true });
writeFileSync(
  'generated/standard.ts',
  `export const Tag: { ${entries.map(([keyword]) => `readonly ${keyword}: number`).join(';\n')} } =
  JSON.parse('${JSON.stringify(numbers)}');
export const kinds: [vr: string, vm: string, retired: boolean][] = [${kinds.join(',')}];
export const standardTable: string = '${lines.join('')};';
export const repeatingTags: number[] = [${repeating.join(',')}];
`,
);
writeFileSync(
  'generated/private.ts',
  `export const privateTable: string = ${JSON.stringify(`\n${privateLines.join('\n')}\n`)};\n`,
);
