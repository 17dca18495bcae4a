import { Tag } from '../../generated/standard.ts';

export { Tag };
export type Keyword = keyof typeof Tag;

export const UNDEFINED_LENGTH = 0xffffffff;

export const groupOf = (tag: number): number => tag >>> 16;
export const elementOf = (tag: number): number => tag & 0xffff;
export const tagOf = (group: number, element: number): number => ((group << 16) | element) >>> 0;
export const isPrivate = (tag: number): boolean => (tag & 0x10000) !== 0;
export const isGroupLength = (tag: number): boolean => elementOf(tag) === 0;

export function isPrivateCreator(tag: number): boolean {
  return isPrivate(tag) && elementOf(tag) >= 0x10 && elementOf(tag) <= 0xff;
}

/** The element that reserves the block of a private tag (PS3.5 section 7.8.1). */
export function creatorTagOf(tag: number): number | undefined {
  if (!isPrivate(tag) || elementOf(tag) < 0x1000) return undefined;
  return tagOf(groupOf(tag), elementOf(tag) >>> 8);
}

export function isKeyword(text: string): text is Keyword {
  return Object.hasOwn(Tag, text);
}

/** `0020000D`, as in DICOM JSON. */
export function tagToHex(tag: number): string {
  return tag.toString(16).padStart(8, '0').toUpperCase();
}

/** `(0020,000D)`. */
export function formatTag(tag: number): string {
  const hex = tagToHex(tag);
  return `(${hex.slice(0, 4)},${hex.slice(4)})`;
}

/** Reads a keyword, `ggggeeee`, `gggg,eeee` or `(gggg,eeee)`. */
export function parseTag(text: string): number | undefined {
  if (isKeyword(text)) return Tag[text];
  if (/^[0-9a-f]{8}$/i.test(text)) return Number.parseInt(text, 16);
  const [, group, element] =
    /^([0-9a-f]{1,4}),([0-9a-f]{1,4})$/i.exec(text.replace(/^\((.*)\)$/, '$1')) ?? [];
  if (group === undefined || element === undefined) return undefined;
  return tagOf(Number.parseInt(group, 16), Number.parseInt(element, 16));
}
