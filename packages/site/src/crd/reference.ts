import { API_VERSION } from '../fields.ts';
import type { Resource } from './definitions.ts';
import { fieldsOf, type Structural } from './structural.ts';

const code = (value: unknown) =>
  `\`${typeof value === 'string' && value !== '' ? value : JSON.stringify(value)}\``;
const cell = (text: string) => text.replaceAll('|', '\\|');

function typeOf(field: Structural): string {
  if (field.enum) return field.enum.map(code).join(', ');
  if (field.items) return `list of ${typeOf(field.items)}`;
  if (field.additionalProperties) return `map of ${typeOf(field.additionalProperties)}`;
  if (field['x-kubernetes-int-or-string']) return 'quantity';
  if (field.minimum !== undefined && field.maximum !== undefined) {
    return `${field.type}, ${field.minimum} to ${field.maximum}`;
  }
  return field.minimum ? `${field.type}, from ${field.minimum}` : String(field.type);
}

function defaultOf(field: Structural, required: boolean): string {
  if (required) return 'required';
  const isEmpty =
    field.default === undefined || /^(\{\}|\[\])$/.test(JSON.stringify(field.default));
  return isEmpty ? '' : code(field.default);
}

/** The rows of all fields below `schema`. A shape that was listed before is only pointed to. */
function rows(schema: Structural, path: string, seen: Map<string, string>): string[] {
  if (schema.items) return rows(schema.items, `${path}[]`, seen);
  return Object.entries(schema.properties ?? {}).flatMap(([key, field]) => {
    const name = path ? `${path}.${key}` : key;
    const shape = JSON.stringify((field.items ?? field).properties ?? {});
    const first = fieldsOf(field, '').size > 4 ? seen.get(shape) : undefined;
    if (!first) seen.set(shape, name);
    const meaning = `${field.description ?? ''}${first ? ` Fields as in ${code(first)}.` : ''}`;
    const fallback = defaultOf(field, schema.required?.includes(key) ?? false);
    const row = `| ${[code(name), typeOf(field), fallback, meaning].map(cell).join(' | ')} |`;
    return first ? [row] : [row, ...rows(field, name, seen)];
  });
}

function section(title: string, intro: string | undefined, lines: string[]): string[] {
  const head = ['| Field | Type | Default | Meaning |', '|---|---|---|---|'];
  return [`## ${title}`, '', ...(intro ? [intro, ''] : []), ...head, ...lines, ''];
}

/** The Markdown page of a resource: a table for each top-level block of its spec. */
export function referencePage({ kind, description, shortNames, spec, status }: Resource): string {
  const seen = new Map<string, string>();
  const fields = Object.entries(spec.properties ?? {});
  const isBlock = ([, field]: [string, Structural]) => Boolean((field.items ?? field).properties);
  const plain = Object.fromEntries(fields.filter((field) => !isBlock(field)));
  const blocks = fields.filter(isBlock).map(([key, field]) => {
    return section(`spec.${key}`, field.description, rows(field, key, seen));
  });
  const statusRows = rows(status, '', seen).map((row) => row.replace('| required |', '|  |'));
  return [
    `# ${kind}`,
    '',
    '<!-- Generated from packages/site by `npm run crds`. -->',
    '',
    description,
    '',
    `API version ${code(API_VERSION)}; short name ${code(shortNames[0])}.`,
    '',
    ...section('spec', undefined, rows({ ...spec, properties: plain }, '', seen)),
    ...blocks.flat(),
    ...section('status', status.description, statusRows),
  ].join('\n');
}
