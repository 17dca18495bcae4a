export interface NameComponents {
  readonly family?: string | undefined;
  readonly given?: string | undefined;
  readonly middle?: string | undefined;
  readonly prefix?: string | undefined;
  readonly suffix?: string | undefined;
}

/** The three component groups of a PN value (PS3.5 section 6.2.1). */
export interface PersonName {
  readonly alphabetic?: NameComponents | undefined;
  readonly ideographic?: NameComponents | undefined;
  readonly phonetic?: NameComponents | undefined;
}

function parseGroup(group: string): NameComponents | undefined {
  const parts = group.split('^').map((part) => part.trim() || undefined);
  const [family, given, middle, prefix, suffix] = parts;
  return parts.some(Boolean) ? { family, given, middle, prefix, suffix } : undefined;
}

export function parsePersonName(text: string): PersonName {
  const [alphabetic, ideographic, phonetic] = text.split('=').map(parseGroup);
  return { alphabetic, ideographic, phonetic };
}

function joinTrimmed(parts: string[], delimiter: string): string {
  return parts.slice(0, parts.findLastIndex(Boolean) + 1).join(delimiter);
}

function formatGroup({ family, given, middle, prefix, suffix }: NameComponents = {}): string {
  const clean = (part = '') => part.replace(/[\\^=\p{Cc}]/gu, ' ').trim();
  return joinTrimmed([family, given, middle, prefix, suffix].map(clean), '^');
}

/** A PN value. Delimiters within a component become spaces. */
export function formatPersonName({ alphabetic, ideographic, phonetic }: PersonName): string {
  return joinTrimmed([alphabetic, ideographic, phonetic].map(formatGroup), '=');
}

/** The name in reading order: `Dr ALPHA TEST`. */
export function displayPersonName(text: string): string {
  const { alphabetic, ideographic, phonetic } = parsePersonName(text);
  const { prefix, given, middle, family, suffix } = alphabetic ?? ideographic ?? phonetic ?? {};
  return [prefix, given, middle, family, suffix].filter(Boolean).join(' ');
}
