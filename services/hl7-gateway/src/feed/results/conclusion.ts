// A report's text, line by line, through its corrections.
import type { ReportState } from '../../records/entry.ts';
import { isWithdrawn } from '../../values/codes.ts';
import type { Result } from './observations.ts';

type Lines = ReportState['lines'];

function linesOf(texts: readonly Result[], withdrawn: boolean): Lines {
  return texts.flatMap(({ identity, segments }) =>
    segments
      .filter((obx) => isWithdrawn(obx) === withdrawn)
      .map((obx) => ({ result: identity, text: obx.field(5).text() })),
  );
}

/** A message that only corrects or withdraws lines further down leaves the others as they are. */
function isPartial(old: Lines, texts: readonly Result[]): boolean {
  const standing = linesOf(texts, false);
  if (!standing.some(({ text }) => text)) return true;
  const amends = ({ identity, segments }: Result) =>
    identity !== old[0]?.result &&
    old.some(({ result }) => result === identity) &&
    segments.every((obx) => /^[CWD]$/i.test(obx.field(11).get()));
  return texts.every(amends);
}

export function linesAfter(old: Lines, texts: readonly Result[]): Lines {
  const standing = linesOf(texts, false);
  if (!isPartial(old, texts)) return standing;
  const withdrawn = linesOf(texts, true);
  return old.flatMap((line, at) => {
    const ofResult = (other: Lines[number]) => other.result === line.result;
    const corrected = standing.filter((other) => ofResult(other) && other.text);
    if (corrected.length > 0) return old.findIndex(ofResult) === at ? corrected : [];
    const isAlone = old.filter(ofResult).length === 1;
    const isGone = withdrawn.some((other) =>
      ofResult(other)
        ? isAlone || other.text === '' || other.text === line.text
        : line.result === '' && other.text === line.text,
    );
    return isGone ? [] : [line];
  });
}

export function conclusionOf({
  lines,
  addenda = {},
}: Pick<ReportState, 'lines' | 'addenda'>): string {
  const body = lines
    .map(({ text }) => text)
    .join('\n')
    .trim();
  return [body, ...Object.values(addenda)].filter(Boolean).join('\n\n');
}
