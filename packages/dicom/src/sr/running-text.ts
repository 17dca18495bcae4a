import { displayPersonName } from '../values/person-name.ts';
import type { ContentItem, Report } from './model.ts';

/** These say who observed and how, not what was found. */
export const isContext = ({ relationship }: ContentItem) =>
  ['HAS OBS CONTEXT', 'HAS ACQ CONTEXT', 'HAS CONCEPT MOD'].includes(relationship ?? '');

/** An item as it reads within a sentence. Images and coordinates have no words. */
function wordsOf(item: ContentItem): string {
  switch (item.type) {
    case 'NUM': {
      // UCUM's code is the unit's symbol, but for a plain count and an annotation in braces.
      const { value = '', meaning = '', scheme } = item.unit ?? {};
      const unit = value === '1' ? '' : scheme === 'UCUM' && !/[[{]/.test(value) ? value : meaning;
      return item.number ? `${item.number} ${unit}` : (item.qualifier?.meaning ?? '');
    }
    case 'CODE':
      return item.code.meaning;
    case 'PNAME':
      return displayPersonName(item.text);
    case 'DATE':
      return item.text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
    case 'TEXT':
    case 'TIME':
    case 'DATETIME':
    case 'UIDREF':
      return item.text;
    default:
      return '';
  }
}

function linesOf(item: ContentItem): string[] {
  const children = item.children.filter((child) => !isContext(child));
  if (item.type !== 'CONTAINER' || item.continuity !== 'CONTINUOUS') {
    return [...(item.type === 'TEXT' ? [item.text] : []), ...children.flatMap(linesOf)];
  }
  const lines = [''];
  const add = (child: ContentItem) => {
    if (child.type === 'CONTAINER') {
      lines.push(...linesOf(child), '');
      return;
    }
    const words = wordsOf(child).trim();
    lines.push(`${lines.pop()}${/^([.,;:!?)](\s|$)|$)/.test(words) ? '' : ' '}${words}`.trim());
    for (const below of child.children) if (!isContext(below)) add(below);
  };
  for (const child of children) add(child);
  return lines.filter(Boolean);
}

/**
 * A report's prose: each text item as a line. The items of a continuous container are one running
 * text, with their numbers and codes (PS3.3 C.18.8.1.1).
 */
export const runningText = ({ root }: Report): string => linesOf(root).join('\n');
