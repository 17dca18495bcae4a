export interface MediaType {
  /** In lower case, such as `multipart/related`. */
  essence: string;
  /** By lower-case name, without quotes. */
  parameters: ReadonlyMap<string, string>;
}

function splitOutsideQuotes(text: string, separator: ',' | ';'): string[] {
  const pieces: string[] = [];
  let start = 0;
  let quoted = false;
  for (let at = 0; at < text.length; at++) {
    if (quoted && text[at] === '\\') at++;
    else if (text[at] === '"') quoted = !quoted;
    else if (!quoted && text[at] === separator) {
      pieces.push(text.slice(start, at));
      start = at + 1;
    }
  }
  return [...pieces, text.slice(start)].map((piece) => piece.trim());
}

function unquote(value: string): string {
  const isQuoted = value.length > 1 && value.startsWith('"') && value.endsWith('"');
  return isQuoted ? value.slice(1, -1).replace(/\\(.)/g, '$1') : value;
}

/** RFC 9110 8.3.1, but a value needs no quotes: many clients write `type=application/dicom`. */
export function parseMediaType(text: string): MediaType {
  const [essence = '', ...assignments] = splitOutsideQuotes(text, ';');
  const parameters = new Map<string, string>();
  for (const assignment of assignments) {
    const equals = assignment.indexOf('=');
    if (equals < 1) continue;
    const name = assignment.slice(0, equals).trim().toLowerCase();
    parameters.set(name, unquote(assignment.slice(equals + 1).trim()));
  }
  return { essence: essence.toLowerCase(), parameters };
}

function weight({ parameters }: MediaType): number {
  const quality = Number.parseFloat(parameters.get('q') ?? '1');
  return Number.isNaN(quality) ? 1 : quality;
}

function wildcards({ essence }: MediaType): number {
  return essence.split('*').length;
}

/** What an Accept header asks for, the most wanted first. Without a header, anything. */
export function parseAccept(header: string | undefined): MediaType[] {
  return splitOutsideQuotes(header?.trim() || '*/*', ',')
    .filter(Boolean)
    .map(parseMediaType)
    .filter((range) => weight(range) > 0)
    .sort((a, b) => weight(b) - weight(a) || wildcards(a) - wildcards(b));
}

/** Whether a range, such as `image/*`, includes a type. */
export function covers(range: string, type: string): boolean {
  if (range === type || range === '*/*') return true;
  return range.endsWith('/*') && type.startsWith(range.slice(0, -1));
}

/** The type of the parts that a range asks for, if it allows multipart/related. */
export function partTypeOf(range: MediaType): string | undefined {
  if (!covers(range.essence, 'multipart/related')) return undefined;
  return parseMediaType(range.parameters.get('type') ?? '*/*').essence;
}

/** The most wanted of the offered types; among equals, the first. */
export function negotiate<Type extends string>(
  accepted: readonly MediaType[],
  offered: readonly Type[],
): Type | undefined {
  return accepted.flatMap((range) => offered.filter((type) => covers(range.essence, type)))[0];
}
