import { type Attributes, DataSet, type Value } from '../../data-set/data-set.ts';
import { vrOf } from '../../dictionary/lookup.ts';
import { Tag } from '../../dictionary/tags.ts';
import { DicomError } from '../../errors.ts';
import { formatPersonName } from '../../values/person-name.ts';
import { XmlError, type XmlNode } from '../../xml/node.ts';

const ISO_DATE = String.raw`\d{4}-?(?:0[1-9]|1[0-2])-?(?:0[1-9]|[12]\d|3[01])`;
const ISO_TIME = String.raw`(?:[01]\d|2[0-3])(?::?[0-5]\d(?::?(?:[0-5]\d|60)(?:\.\d{1,6})?)?)?`;
const DECIMAL = /^(?=.{1,16}$)[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/;

/** These repeat what the structure says. */
const INFORMATIVE_ATTRIBUTES = ['type', 'pos', 'valType', 'ref'];

const FORMS: Partial<Record<string, [form: RegExp, example: string]>> = {
  DA: [new RegExp(`^${ISO_DATE}$`), 'a date such as 2020-01-31'],
  TM: [new RegExp(`^${ISO_TIME}$`), 'a time such as 13:45:00'],
  DT: [
    new RegExp(
      `^(?:\\d{4}(?:-\\d\\d)?|${ISO_DATE}(?:[T ]?${ISO_TIME})?(?:Z|[+-]\\d\\d:?\\d\\d)?)$`,
    ),
    'a date and time such as 2020-01-31T13:45:00',
  ],
  DS: [DECIMAL, 'a number such as 1.5, of at most 16 characters'],
  IS: [/^[+-]?\d{1,11}$/, 'a whole number'],
  UI: [/^(?=.{1,64}$)\d+(\.\d+)*$/, 'a UID'],
  CS: [/^[A-Z\d_ \\]*$/, 'a term in capitals'],
};

/**
 * One element of the XML as it is being read. It remembers which children were asked for, so that
 * a misspelt or repeated one is an error and not a silent loss.
 */
export class Source {
  readonly node: XmlNode;
  readonly #read = new Map<XmlNode, Source>();
  readonly #attributesRead = new Set(INFORMATIVE_ATTRIBUTES);
  #textRead = false;

  constructor(node: XmlNode) {
    this.node = node;
  }

  fail(problem: string): never {
    throw new XmlError(this.node, problem);
  }

  take(node: XmlNode): Source {
    const source = this.#read.get(node) ?? new Source(node);
    this.#read.set(node, source);
    return source;
  }

  all(name: string): Source[] {
    return this.node.children.filter((node) => node.name === name).map((node) => this.take(node));
  }

  /** The first child of this name; `a/b` is a grandchild. */
  one(path: string): Source | undefined {
    const [name, inner] = path.split('/');
    const node = this.node.children.find((candidate) => candidate.name === name);
    const source = node && this.take(node);
    return inner ? source?.one(inner) : source;
  }

  need(name: string): Source {
    return this.one(name) ?? this.fail(`it has no <${name}>`);
  }

  attribute(name: string): string | undefined {
    this.#attributesRead.add(name);
    return this.node.attributes.get(name)?.trim() || undefined;
  }

  /** For text that only repeats something else, as the name beside a UID does. */
  skipText(): void {
    this.#textRead = true;
  }

  get exactText(): string {
    this.#textRead = true;
    return this.node.text;
  }

  get text(): string {
    return this.exactText.trim();
  }

  /** Its text, or the given one, as a value for this attribute. */
  valueFor(tag: number, given?: string): string {
    const vr = vrOf(tag);
    if (vr === 'PN') return this.#personName();
    if (vr === 'UT' || vr === 'ST') return this.exactText;
    const text = given ?? this.text;
    const [form, example] = FORMS[vr] ?? [];
    if (text && form && !form.test(text)) this.fail(`"${text}" is not ${example}`);
    if (vr === 'DA' || vr === 'TM') return text.replace(/[-:]/g, '');
    if (vr !== 'DT') return text;
    const [, local = text, zone = ''] = /^(.{8,}?)(Z|[+-]\d\d:?\d\d)$/.exec(text) ?? [];
    return local.replace(/[-:T ]/g, '') + zone.replace(':', '').replace('Z', '+0000');
  }

  /** Sets an attribute unless the value is empty, and blames this element if it does not fit. */
  set(dataSet: DataSet, tag: number, value: Value = this.valueFor(tag)): void {
    try {
      if (value !== '') dataSet.set(tag, value);
    } catch (error) {
      if (error instanceof DicomError) this.fail(error.message);
      throw error;
    }
  }

  /** Sets an attribute from one of its XML attributes. */
  setFrom(dataSet: DataSet, tag: number, attribute: string): void {
    this.set(dataSet, tag, this.valueFor(tag, this.attribute(attribute) ?? ''));
  }

  /** A sequence of one code, in either of its spellings; no item if it is empty. */
  code(): Attributes[] {
    const inAttributes = this.node.attributes.has('codValue');
    const value = inAttributes ? this.attribute('codValue') : this.one('value')?.text;
    const scheme = inAttributes ? this.attribute('codScheme') : this.one('scheme/designator')?.text;
    const version = inAttributes ? this.attribute('codVersion') : this.one('scheme/version')?.text;
    const meaning = inAttributes ? this.text : this.one('meaning')?.text;
    if (!value && !scheme && !meaning) return [];
    const isUrn = /^(urn:|\w+:\/\/)/.test(value ?? '');
    if (!value || !meaning || !(scheme || isUrn))
      this.fail('a code needs a value, a scheme and a meaning');
    const plain = value.length > 16 ? { LongCodeValue: value } : { CodeValue: value };
    const rest = {
      CodingSchemeDesignator: scheme || undefined,
      CodingSchemeVersion: version || undefined,
    };
    return [{ ...(isUrn ? { URNCodeValue: value } : plain), ...rest, CodeMeaning: meaning }];
  }

  /** The `<sopclass>` and `<instance>` in it. */
  reference(): DataSet {
    const item = new DataSet();
    const sopClass = this.need('sopclass');
    sopClass.skipText();
    sopClass.setFrom(item, Tag.ReferencedSOPClassUID, 'uid');
    this.need('instance').setFrom(item, Tag.ReferencedSOPInstanceUID, 'uid');
    if (item.size < 2) this.fail('its <sopclass> and <instance> each need a uid');
    return item;
  }

  /** Throws at the first element or text below it that nothing asked for. */
  finish(): void {
    if (!this.#textRead && this.text) this.fail('it cannot hold text');
    const unread = [...this.node.attributes.keys()].find((name) => !this.#attributesRead.has(name));
    if (unread) this.fail(`it cannot have the attribute ${unread}`);
    for (const node of this.node.children) {
      const source = this.#read.get(node);
      if (!source)
        throw new XmlError(node, `it is not expected, or not twice, in <${this.node.name}>`);
      source.finish();
    }
  }

  #personName(): string {
    const [prefix, given, middle, family, suffix] = [
      'prefix',
      'first',
      'middle',
      'last',
      'suffix',
    ].map((part) => this.one(part)?.text);
    if ([prefix, given, middle, family, suffix].some((part = '') => /[\\^=]/.test(part))) {
      this.fail('a part of a name cannot hold ^, = or \\');
    }
    return formatPersonName({ alphabetic: { prefix, given, middle, family, suffix } });
  }
}
