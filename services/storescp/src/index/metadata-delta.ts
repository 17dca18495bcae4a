// An image's DICOM JSON as its difference from a template, which is that of another image of its
// series. The difference is a JSON array: a string stands for itself, and two numbers for that range
// of the template. Whole metadata is a JSON object, so the first character tells the two apart.

/** Larger metadata is that of an enhanced image, which shares little and takes long to compare. */
export const MAX_SHARED_LENGTH = 256 * 1024;
/** How far from its expected place an attribute is looked for. */
const WINDOW = 32 * 1024;
const BLOCK = 256;
const ATTRIBUTE = /"[0-9A-F]{8}":\{/g;
const HEAD_LENGTH = '"00100010":{'.length;

function endOfAttribute(text: string, start: number): number {
  ATTRIBUTE.lastIndex = start + 1;
  return ATTRIBUTE.exec(text)?.index ?? text.length;
}

/** Where the template has this tag, at or after `expected` if it can be; -1 if it is not near. */
function locate(template: string, head: string, expected: number): number {
  const ahead = template.slice(expected, expected + WINDOW).indexOf(head);
  if (ahead >= 0) return expected + ahead;
  const from = Math.max(0, expected - WINDOW);
  const behind = template.slice(from, expected).lastIndexOf(head);
  return behind < 0 ? -1 : from + behind;
}

/** The length of whole attributes that two texts share from these places on, found a block at a time. */
function sharedLength(text: string, at: number, template: string, expected: number): number {
  const block = (of: string, start: number) => of.slice(start, start + BLOCK);
  let same = 0;
  while (at + same < text.length && block(text, at + same) === block(template, expected + same))
    same += BLOCK;
  return same && Math.max(0, text.lastIndexOf('":{', at + same) - '"00100010'.length - at);
}

class Delta {
  readonly parts: (string | number)[] = [];

  copy(start: number, end: number): void {
    if (start === end) return;
    if (this.parts.at(-1) === start) this.parts[this.parts.length - 1] = end;
    else this.parts.push(start, end);
  }

  insert(text: string): void {
    if (text)
      this.parts.push(typeof this.parts.at(-1) === 'string' ? this.parts.pop() + text : text);
  }
}

/** The shorter of the metadata and its difference from the template. */
export function packMetadata(metadata: string, template: string | undefined): string {
  if (!template || metadata.length > MAX_SHARED_LENGTH) return metadata;
  const delta = new Delta();
  let expected = 0;
  for (let at = 0; at < metadata.length; ) {
    const shared = sharedLength(metadata, at, template, expected);
    delta.copy(expected, expected + shared);
    [at, expected] = [at + shared, expected + shared];
    const own = metadata.slice(at, endOfAttribute(metadata, at));
    at += own.length;
    const isNext = template.startsWith(own, expected);
    const start = isNext ? expected : locate(template, own.slice(0, HEAD_LENGTH), expected);
    if (start < 0) {
      delta.insert(own);
      continue;
    }
    expected = isNext ? start + own.length : endOfAttribute(template, start);
    const most = Math.min(own.length, expected - start);
    let [before, after] = [isNext ? most : 0, 0];
    while (before < most && own[before] === template[start + before]) before++;
    while (before + after < most && own.at(-1 - after) === template[expected - 1 - after]) after++;
    delta.copy(start, start + before);
    delta.insert(own.slice(before, own.length - after));
    delta.copy(expected - after, expected);
  }
  const packed = JSON.stringify(delta.parts);
  return packed.length < metadata.length ? packed : metadata;
}

export function unpackMetadata(stored: string, template: string | undefined): string {
  if (stored[0] !== '[') return stored;
  if (!template) throw new Error("the index lacks a series' shared metadata");
  const parts: (string | number)[] = JSON.parse(stored);
  let metadata = '';
  for (let at = 0; at < parts.length; at++) {
    const part = parts[at];
    metadata += typeof part === 'number' ? template.slice(part, Number(parts[++at])) : part;
  }
  return metadata;
}
