import { Decimal, exactNumber, isObject, isResource, type Json, type Resource } from './json.ts';
import { refusal } from './outcome.ts';

/** Of objects and arrays in JSON, and of elements in XML. */
export const MAX_NESTING = 100;

const space = /[ \t\r\n]*/y;
const number = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const keyword = /true|false|null/y;

/** `JSON.parse` would round decimals, and take the last of two equal names in silence. */
class JsonReader {
  private at = 0;

  constructor(private readonly text: string) {}

  document(): Json {
    const value = this.value(0);
    if (this.peek() !== '') this.fail('text follows the end of the JSON');
    return value;
  }

  private value(depth: number): Json {
    if (depth > MAX_NESTING) this.fail(`nesting is limited to ${MAX_NESTING} levels`);
    const next = this.peek();
    if (next === '"') return this.string();
    if (next === '[') return this.list(']', () => this.value(depth + 1));
    if (next === '{') return this.object(depth);
    const digits = this.match(number);
    if (digits) return exactNumber(digits);
    const word = this.match(keyword) || this.fail('a value is expected');
    return word === 'null' ? null : word === 'true';
  }

  private object(depth: number): Json {
    const names = new Set<string>();
    const members = this.list('}', () => {
      if (this.peek() !== '"') this.fail('a name in double quotes is expected');
      const name = this.string();
      if (names.has(name)) this.fail(`"${name}" appears twice`);
      names.add(name);
      if (!this.take(':')) this.fail('":" is expected');
      return [name, this.value(depth + 1)] as const;
    });
    return Object.fromEntries(members);
  }

  private list<Item>(close: string, item: () => Item): Item[] {
    this.at++;
    const items: Item[] = [];
    if (this.take(close)) return items;
    do items.push(item());
    while (this.take(','));
    if (!this.take(close)) this.fail(`"," or "${close}" is expected`);
    return items;
  }

  private string(): string {
    let end = this.at + 1;
    while (end < this.text.length && this.text[end] !== '"') end += this.text[end] === '\\' ? 2 : 1;
    try {
      const value: string = JSON.parse(this.text.slice(this.at, end + 1));
      this.at = end + 1;
      return value;
    } catch {
      return this.fail('a string is not closed, or holds a bad escape or a raw line break');
    }
  }

  private match(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0] ?? '';
    this.at += found.length;
    return found;
  }

  private peek(): string {
    this.match(space);
    return this.text.charAt(this.at);
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private fail(cause: string): never {
    const lines = this.text.slice(0, this.at).split('\n');
    const place = `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
    throw refusal(400, 'structure', `The JSON is malformed at ${place}: ${cause}`);
  }
}

export const parseJson = (text: string): Json => new JsonReader(text).document();

const fractionOrHugeNumber = /(?:":|[,[])\s*(?:-0|-?\d+[.eE]|-?\d{16})/;

/** Parses a resource that Gantry itself wrote, natively where no decimal is at stake. */
export function parseStored(text: string): Resource {
  const value: Json = fractionOrHugeNumber.test(text) ? parseJson(text) : JSON.parse(text);
  if (!isResource(value)) throw new Error('The JSON is not a FHIR resource');
  return value;
}

export function writeJson(value: Json, pretty = false, margin = '\n'): string {
  if (value instanceof Decimal) return value.text;
  if (!Array.isArray(value) && !isObject(value)) return JSON.stringify(value);
  const inner = pretty ? `${margin}  ` : '';
  let body = '';
  if (Array.isArray(value)) {
    for (const item of value) body += `${body && ','}${inner}${writeJson(item, pretty, inner)}`;
  } else {
    for (const [key, child] of Object.entries(value)) {
      if (child === undefined) continue;
      const name = `${JSON.stringify(key)}${pretty ? ': ' : ':'}`;
      body += `${body && ','}${inner}${name}${writeJson(child, pretty, inner)}`;
    }
  }
  if (pretty && body) body += margin;
  return Array.isArray(value) ? `[${body}]` : `{${body}}`;
}
