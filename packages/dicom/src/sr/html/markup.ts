import type { Code, InstanceReference, ObjectValue } from '../model.ts';

export interface HtmlOptions {
  /** HTML 4.01 by default. */
  dialect?: 'html3' | 'html4' | 'xhtml';
  documentType?: boolean;
  /** The encoding that the page declares: UTF-8 by default, none if empty. */
  encoding?: string;
  stylesheet?: { url: string } | { css: string };
  /** Where the children of an item go. By default short ones are inline, others in an annex. */
  inline?: 'short' | 'never' | 'always';
  /** Add coordinates, frame numbers and channels. */
  fullData?: boolean;
  titlesInline?: boolean;
  patientTitle?: boolean;
  omitHeader?: boolean;
  inlineCodes?: boolean;
  conceptCodes?: boolean;
  unitCodes?: boolean;
  unitMeanings?: boolean;
  /** Show a code's details when the pointer rests on it. */
  tooltips?: boolean;
  /** The address of another object. Without it, references are not links. */
  linkTo?(reference: InstanceReference | ObjectValue): string;
}

/** The pieces of markup that differ between the dialects. All text goes through `text`. */
export class Markup {
  readonly options: HtmlOptions;
  readonly xhtml: boolean;
  readonly html3: boolean;
  readonly br: string;
  readonly #entities: Partial<Record<string, string>>;

  constructor(options: HtmlOptions) {
    this.options = options;
    this.xhtml = options.dialect === 'xhtml';
    this.html3 = options.dialect === 'html3';
    this.br = this.empty('br');
    this.#entities = {
      '<': '&lt;',
      '>': '&gt;',
      '&': '&amp;',
      '"': this.html3 ? '&#34;' : '&quot;',
      "'": this.xhtml ? '&apos;' : '&#39;',
    };
  }

  text(text: string, lineBreak = '&para;'): string {
    return text.replace(/\r\n|\n\r|[<>&"']|[^ -~]/gu, (found) => {
      if (/^[\r\n]/.test(found)) return lineBreak;
      const code = found.codePointAt(0) ?? 0;
      // XML has no place for control characters, and ESC could switch a browser's decoder.
      if (code < 0x20 && found !== '\t') return found === '\f' ? lineBreak : '&#65533;';
      const asNumber = code > 0x7e && (this.html3 || this.options.encoding === '');
      return this.#entities[found] ?? (asNumber ? `&#${code};` : found);
    });
  }

  empty(content: string): string {
    return this.xhtml ? `<${content} />` : `<${content}>`;
  }

  underlined(role: string, html: string): string {
    if (this.html3) return `<u>${html}</u>`;
    return `<span class="${this.xhtml ? role : 'under'}">${html}</span>`;
  }

  /** A link that can be returned to. */
  jump(name: string, target: string, label: string | number): string {
    return `<a ${this.xhtml ? 'id' : 'name'}="${name}" href="#${target}">${label}</a>`;
  }

  anchor(name: string): string {
    return this.xhtml ? `<a id="${name}" />\n` : `<a name="${name}"></a>\n`;
  }

  link(reference: InstanceReference | ObjectValue, label: string): string {
    const url = this.options.linkTo?.(reference);
    return url ? `<a href="${this.text(url)}">${this.text(label)}</a>` : this.text(label);
  }

  block(html: string): string {
    return this.xhtml ? `<div class="para">\n${html}</div>\n` : `<div>\n${html}</div>\n<p>\n`;
  }

  smallPrint(html: string): string {
    if (this.xhtml) return `<div class="small">\n<p>\n${html}</p>\n</div>\n`;
    return `<p>\n<small>\n${html}</small>\n</p>\n`;
  }

  #scheme({ scheme, version }: Code): string {
    return this.text(version ? `${scheme} [${version}]` : scheme);
  }

  /** `(value, scheme, "meaning")`. */
  codeDetails(code: Code): string {
    return `(${this.text(code.value)}, ${this.#scheme(code)}, &quot;${this.text(code.meaning)}&quot;)`;
  }

  code(code: Code, whole: boolean | undefined, valueFirst = false): string {
    const label = this.text(valueFirst ? code.value : code.meaning);
    if (this.options.tooltips) return `<span title="${this.codeDetails(code)}">${label}</span>`;
    if (!whole) return label;
    if (valueFirst)
      return `${label} (${this.#scheme(code)}, &quot;${this.text(code.meaning)}&quot;)`;
    return `${label} (${this.text(code.value)}, ${this.#scheme(code)})`;
  }
}
