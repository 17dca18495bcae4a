/** Matches `*` and `?` without the backtracking of a regular expression, which a peer could abuse. */
export function fitsWildcard(pattern: string, value: string): boolean {
  const wanted = [...pattern];
  const text = [...value];
  let p = 0;
  let t = 0;
  let star = -1;
  let retry = 0;
  while (t < text.length) {
    if (wanted[p] === '*') {
      star = p++;
      retry = t;
    } else if (wanted[p] === '?' || wanted[p] === text[t]) {
      p++;
      t++;
    } else if (star >= 0) {
      p = star + 1;
      t = ++retry;
    } else return false;
  }
  return wanted.slice(p).every((character) => character === '*');
}

/** The same pattern for SQL's LIKE, with its default escape character. */
export function likePattern(pattern: string): string {
  return pattern
    .replace(/[\\%_]/g, '\\$&')
    .replace(/\*+/g, '%')
    .replaceAll('?', '_');
}
