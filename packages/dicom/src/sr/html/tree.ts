import { type ContentItem, linkTargets, type Report } from '../model.ts';
import { readableDateTime } from '../readable.ts';
import type { Markup } from './markup.ts';
import { fullDataOf, isShort, type Place, valueHtml } from './value.ts';

const TYPE_NAMES: Record<ContentItem['type'], string> = {
  TEXT: 'Text',
  CODE: 'Code',
  NUM: 'Number',
  DATETIME: 'Date/Time',
  DATE: 'Date',
  TIME: 'Time',
  UIDREF: 'UID Reference',
  PNAME: 'Person Name',
  SCOORD: 'Spatial Coordinates',
  SCOORD3D: 'Spatial Coordinates (3D)',
  TCOORD: 'Temporal Coordinates',
  COMPOSITE: 'Composite Object',
  IMAGE: 'Image',
  WAVEFORM: 'Waveform',
  CONTAINER: 'Container',
  REFERENCE: '(by-reference)',
};

const RELATIONSHIP_NAMES = {
  CONTAINS: 'Contains',
  'HAS OBS CONTEXT': 'Observation Context',
  'HAS ACQ CONTEXT': 'Acquisition Context',
  'HAS CONCEPT MOD': 'Concept Modifier',
  'HAS PROPERTIES': 'Properties',
  'INFERRED FROM': 'Inferred from',
  'SELECTED FROM': 'Selected from',
  UNKNOWN: '',
};

const MAX_HEADING = 6;

/** Renders the content tree, and collects the annex as it goes. */
export class TreeRenderer {
  readonly #report: Report;
  readonly #markup: Markup;
  readonly #targets: Set<ContentItem | undefined>;
  readonly #annex: string[] = [];

  constructor(report: Report, markup: Markup) {
    this.#report = report;
    this.#markup = markup;
    this.#targets = linkTargets(report);
  }

  render(): string {
    const place = { separate: true, inline: false, inAnnex: false, level: 1 };
    const body = this.#item(this.#report.root, place);
    return this.#annex.length > 0 ? `${body}<h1>Annex</h1>\n${this.#annex.join('')}` : body;
  }

  #item(item: ContentItem, place: Place): string {
    const anchor = this.#targets.has(item) ? this.#markup.anchor(`content_item_${item.id}`) : '';
    const separate = item.type !== 'CONTAINER' || item.continuity !== 'CONTINUOUS';
    return anchor + this.#content(item, place) + this.#children(item, { ...place, separate });
  }

  #content(item: ContentItem, place: Place): string {
    if (item.type === 'CONTAINER') return this.#heading(item, place);
    if (item.type !== 'REFERENCE') {
      const value = valueHtml(item, place, this.#markup);
      return `${this.#title(item, place)}${value}${this.#fullData(item, place)}\n`;
    }
    const id = this.#report.items.get(item.target)?.id ?? 0;
    return `Content Item <a href="#content_item_${id}">by-reference</a>\n`;
  }

  #concept({ concept }: ContentItem): string {
    return concept?.meaning ? this.#markup.code(concept, this.#markup.options.conceptCodes) : '';
  }

  #observed({ observationDateTime }: ContentItem): string {
    if (!observationDateTime) return '';
    const text = `(observed: ${readableDateTime(observationDateTime)})`;
    return this.#markup.xhtml ? `<span class="observe">${text}</span>` : `<small>${text}</small>`;
  }

  #heading(item: ContentItem, { level }: Place): string {
    if (level === 0) return '';
    const tag = `h${Math.min(level, MAX_HEADING)}`;
    const [concept, observed] = [this.#concept(item), this.#observed(item)];
    return (concept && `<${tag}>${concept}</${tag}>\n`) + (observed && `<p>\n${observed}\n</p>\n`);
  }

  #title(item: ContentItem, place: Place): string {
    if (place.inline || !place.separate) return '';
    const name = this.#concept(item) || (place.inAnnex ? TYPE_NAMES[item.type] : '');
    const title = [name && `<b>${name}:</b>`, this.#observed(item)].filter(Boolean).join(' ');
    return title && `${title}${this.#markup.options.titlesInline ? ' ' : this.#markup.br}\n`;
  }

  #fullData(item: ContentItem, place: Place): string {
    const markup = this.#markup;
    const data = markup.options.fullData && fullDataOf(item);
    if (!data) return '';
    const html = `<p>\n<b>${data[0]}:</b>${markup.br}${markup.text(data[1])}</p>`;
    if (place.inAnnex) return `\n${html}`;
    const space = 'frames' in item ? ' ' : '';
    return `${space}[for more details see ${this.#toAnnex(() => `${html}\n`)}]\n`;
  }

  /** Takes the next number before `render` runs, as that may add entries of its own. */
  #toAnnex(render: () => string): string {
    const number = this.#annex.push('');
    const [source, target, label] = [
      `annex_src_${number}`,
      `annex_dst_${number}`,
      `Annex ${number}`,
    ];
    this.#annex[number - 1] = `<h2>${this.#markup.jump(target, source, label)}</h2>\n${render()}`;
    return this.#markup.jump(source, target, label);
  }

  /** A child that says something about its parent. */
  #related(item: ContentItem, place: Place): string {
    const markup = this.#markup;
    const { inline = 'short' } = markup.options;
    const short = inline === 'short' && item.children.length === 0 && isShort(item, markup);
    if (short || inline === 'always') {
      const name =
        item.type === 'REFERENCE' ? '' : `${this.#concept(item) || TYPE_NAMES[item.type]} = `;
      return name + this.#item(item, { ...place, inline: true, level: 0 });
    }
    const inAnnex = { ...place, inAnnex: true, level: 0 };
    const link = this.#toAnnex(() => markup.block(this.#item(item, inAnnex)));
    return `${markup.text(item.concept?.meaning || TYPE_NAMES[item.type])} [${link}]\n`;
  }

  #footnote(item: ContentItem, place: Place, footnotes: string[]): string {
    const markup = this.#markup;
    const number = footnotes.length + 1;
    const [source, target] = [
      `footnote_src_${item.id}_${number}`,
      `footnote_dst_${item.id}_${number}`,
    ];
    const title = `<b>${markup.jump(target, source, `Footnote ${number}`)}</b>\n`;
    footnotes.push(this.#children(item, { ...place, level: 0 }, title));
    const mark = markup.jump(source, target, number);
    return markup.xhtml
      ? `<span class="super">${mark}</span>\n`
      : `<small><sup>${mark}</sup></small>\n`;
  }

  #contained(item: ContentItem, place: Place, footnotes: string[]): string {
    const below = { ...place, level: place.level + 1 };
    if (place.separate) return this.#markup.block(this.#item(item, below));
    if (item.type === 'CONTAINER') return this.#item(item, below);
    const anchor = this.#targets.has(item) ? this.#markup.anchor(`content_item_${item.id}`) : '';
    const content = anchor + this.#content(item, { ...place, level: 0 });
    return item.children.length > 0 ? content + this.#footnote(item, place, footnotes) : content;
  }

  #children(parent: ContentItem, place: Place, opening?: string): string {
    const markup = this.#markup;
    const footnotes: string[] = [];
    let html = '';
    let remarks = opening ? [opening] : [];
    const flush = () => {
      if (remarks.length > 0) html += markup.smallPrint(remarks.join(`${markup.br}\n`));
      remarks = [];
    };
    for (const item of parent.children) {
      const contained = parent.type === 'CONTAINER' && item.relationship === 'CONTAINS';
      const relationship = contained ? '' : RELATIONSHIP_NAMES[item.relationship ?? 'UNKNOWN'];
      if (relationship) {
        remarks.push(
          `${markup.underlined('relation', relationship)}: ${this.#related(item, place)}`,
        );
        continue;
      }
      flush();
      html += this.#contained(item, place, footnotes);
    }
    flush();
    return html + footnotes.join('');
  }
}
