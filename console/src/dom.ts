/** Strings become text nodes, so nothing that a peer sent is ever read as markup. */
export type Content = Node | string | number | false | null | undefined | readonly Content[];

export function nodes(content: Content): (Node | string)[] {
  if (content === false || content === null || content === undefined) return [];
  if (typeof content !== 'object') return [String(content)];
  return content instanceof Node ? [content] : content.flatMap(nodes);
}

export function h<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  attributes: Record<string, string | undefined> = {},
  ...content: Content[]
): HTMLElementTagNameMap[Name] {
  const element = document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(key, value);
  }
  element.append(...nodes(content));
  return element;
}

export type Parameters = Record<string, string | number | undefined>;

export function withQuery(path: string, parameters: Parameters = {}): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  const query = new URLSearchParams(given.map(([key, value]) => [key, String(value)]));
  return given.length > 0 ? `${path}?${query}` : path;
}

export function link(content: Content, page: string, parameters?: Parameters): HTMLElement {
  return h('a', { href: withQuery(`#/${page}`, parameters) }, content);
}

export type Tone = 'good' | 'warn' | 'bad' | 'faint';

export const toned = (tone: Tone, ...content: Content[]) => h('span', { class: tone }, content);

export function time(instant: string | null | undefined): Content {
  if (!instant) return undefined;
  // Swedish writes dates as ISO 8601 does; the zone is the browser's.
  return h('time', { datetime: instant, title: instant }, new Date(instant).toLocaleString('sv'));
}

export const count = (number: number, noun: string) =>
  `${number} ${noun}${number === 1 ? '' : 's'}`;

export function table<Row>(
  rows: readonly Row[],
  whenEmpty: string,
  columns: Record<string, (row: Row) => Content>,
): HTMLElement {
  if (rows.length === 0) return h('p', { class: 'faint' }, whenEmpty);
  const heads = Object.keys(columns).map((name) => h('th', { scope: 'col' }, name));
  const cells = (row: Row) => Object.values(columns).map((cell) => h('td', {}, cell(row)));
  const body = rows.map((row) => h('tr', {}, cells(row)));
  return h('table', {}, h('thead', {}, h('tr', {}, heads)), h('tbody', {}, body));
}

export function alert(error: unknown): HTMLElement {
  return h('p', { role: 'alert' }, error instanceof Error ? error.message : String(error));
}

/** A part of a page that fails on its own, so that one service's outage hides nothing else. */
export async function section(title: string, build: () => Promise<Content>): Promise<HTMLElement> {
  return h('section', { 'aria-label': title }, h('h2', {}, title), await build().catch(alert));
}

export function field(label: string, name: string, attributes: Record<string, string> = {}) {
  return h('label', {}, label, h('input', { name, autocomplete: 'off', ...attributes }));
}

/** A form whose outcome, or failure, shows beside its button. */
export function form(
  button: string,
  fields: Content,
  submit: (values: Record<string, string>) => Promise<Content> | Content,
): HTMLElement {
  const status = h('span', { role: 'status' });
  const element = h('form', {}, fields, h('button', {}, button), status);
  element.addEventListener('submit', async (event) => {
    event.preventDefault();
    if (element.ariaBusy === 'true') return;
    element.ariaBusy = 'true';
    const entries = [...new FormData(element)].map(([key, value]) => [key, String(value).trim()]);
    try {
      const values = Object.fromEntries(entries.filter(([, value]) => value));
      status.replaceChildren(...nodes(await submit(values)));
    } catch (error) {
      status.replaceChildren(toned('bad', error instanceof Error ? error.message : String(error)));
    }
    element.ariaBusy = 'false';
  });
  return element;
}

export function go(page: string, parameters: Parameters): undefined {
  const hash = withQuery(`#/${page}`, parameters);
  if (location.hash === hash) dispatchEvent(new HashChangeEvent('hashchange'));
  else location.hash = hash;
}
