import { type Content, count, h } from '../dom.ts';

export interface Load {
  minute: string;
  associations: number;
  images: number;
}

const BARS = 96;
const BAR_MS = 15 * 60_000;

function svg(
  name: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  element.append(...children);
  return element;
}

/** The last 24 hours, a bar for each quarter of an hour. */
export function loadChart(load: readonly Load[], noun: 'association' | 'image'): Content {
  const bars = Array<number>(BARS).fill(0);
  for (const entry of load) {
    const age = Math.max(0, Math.floor((Date.now() - Date.parse(entry.minute)) / BAR_MS));
    const index = Math.max(0, BARS - 1 - age);
    bars[index] = (bars[index] ?? 0) + entry[`${noun}s`];
  }
  const peak = Math.max(...bars);
  const total = count(
    bars.reduce((sum, value) => sum + value),
    noun,
  );
  const summary = `${total}; at most ${peak} in 15 minutes`;
  const shapes = bars.map((value, x) =>
    svg(
      'rect',
      { x, y: peak - value, width: 0.8, height: value },
      svg('title', {}, count(value, noun)),
    ),
  );
  const frame = { viewBox: `0 0 ${BARS} ${peak || 1}`, preserveAspectRatio: 'none' };
  return [
    svg('svg', { ...frame, role: 'img', 'aria-label': summary }, ...shapes),
    h(
      'p',
      { class: 'ends faint' },
      ['24 hours ago', summary, 'now'].map((text) => h('span', {}, text)),
    ),
  ];
}
