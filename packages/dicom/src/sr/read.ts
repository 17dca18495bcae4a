import type { DataSet } from '../data-set/data-set.ts';
import { Tag } from '../dictionary/tags.ts';
import { type Fault, ItemFields } from './item-fields.ts';
import { allowsRelationship, type ReportKind, reportKindOf } from './kinds.ts';
import {
  type ContentItem,
  type ContentValue,
  RELATIONSHIPS,
  type Report,
  ReportError,
  type Template,
  VALUE_TYPES,
} from './model.ts';
import { readValue, STRING_TAGS } from './read-value.ts';

/** Each option lets one kind of fault pass with a warning. Without it the fault is an error. */
export interface ReadReportOptions {
  acceptUnknownRelationships?: boolean;
  acceptInvalidValues?: boolean;
  /** Accept relationships that the kind of report does not allow. */
  ignoreConstraints?: boolean;
  /** Keep an item whatever is missing or wrong in it. */
  ignoreItemErrors?: boolean;
  /** Leave out an item that would be an error, with all below it. */
  skipInvalidItems?: boolean;
  skipVrCheck?: boolean;
  warn?(message: string): void;
  onItem?(position: string): void;
}

/** Reads whatever can be read, as an archive must. */
const LENIENT: ReadReportOptions = {
  acceptUnknownRelationships: true,
  ignoreConstraints: true,
  ignoreItemErrors: true,
  skipInvalidItems: true,
  skipVrCheck: true,
};

const NAMED_TYPES = [...Object.keys(STRING_TAGS), 'CODE', 'NUM'];

function templateOf(dataSet: DataSet): Template | undefined {
  const item = dataSet.item(Tag.ContentTemplateSequence);
  const identifier = item?.string(Tag.TemplateIdentifier);
  const resource = item?.string(Tag.MappingResource);
  if (!identifier || !resource) return undefined;
  return { identifier, resource, resourceUid: item?.string(Tag.MappingResourceUID) ?? '' };
}

class TreeReader {
  readonly items = new Map<string, ContentItem>();
  readonly #kind: ReportKind;
  readonly #options: ReadReportOptions;
  #count = 0;

  constructor(kind: ReportKind, options: ReadReportOptions) {
    this.#kind = kind;
    this.#options = options;
  }

  read(dataSet: DataSet, position: string, parent?: ContentItem): ContentItem {
    this.#options.onItem?.(position);
    const relationship = parent && this.#relationship(dataSet, position);
    const fields = new ItemFields(dataSet, !this.#options.skipVrCheck);
    const value = this.#value(fields, position, parent, relationship);
    const item: ContentItem = {
      ...value,
      id: ++this.#count,
      position,
      relationship,
      concept: this.#concept(fields, position, !parent || NAMED_TYPES.includes(value.type)),
      observationDateTime: fields.optional(Tag.ObservationDateTime),
      observationUid: fields.optional(Tag.ObservationUID),
      template: templateOf(dataSet),
      children: [],
    };
    for (const fault of fields.faults) this.#fault(position, fault);
    this.items.set(position, item);
    const children = value.type === 'REFERENCE' ? [] : dataSet.items(Tag.ContentSequence);
    for (const [index, child] of children.entries()) this.#child(child, item, index + 1);
    return item;
  }

  #child(dataSet: DataSet, parent: ContentItem, number: number): void {
    try {
      parent.children.push(this.read(dataSet, `${parent.position}.${number}`, parent));
    } catch (error) {
      if (!(error instanceof ReportError) || !this.#options.skipInvalidItems) throw error;
      this.#options.warn?.(`${error.message}; it is left out`);
    }
  }

  #relationship(dataSet: DataSet, position: string): ContentItem['relationship'] {
    const known = RELATIONSHIPS.find((name) => name === dataSet.string(Tag.RelationshipType));
    if (known) return known;
    const { acceptUnknownRelationships: tolerated } = this.#options;
    this.#report(position, 'its relationship type is missing or unknown', tolerated);
    return 'UNKNOWN';
  }

  #value(
    fields: ItemFields,
    position: string,
    parent: ContentItem | undefined,
    relationship: ContentItem['relationship'],
  ): ContentValue {
    const target = fields.dataSet.numbers(Tag.ReferencedContentItemIdentifier).join('.');
    if (parent && target) return { type: 'REFERENCE', target };
    const type = VALUE_TYPES.find((name) => name === fields.optional(Tag.ValueType));
    if (!type)
      throw new ReportError(`content item ${position}: its value type is missing or unknown`);
    if (!parent && type !== 'CONTAINER') throw new ReportError('the root item is no CONTAINER');
    const checked =
      parent && relationship && relationship !== 'UNKNOWN' && !this.#options.ignoreConstraints;
    if (checked && !allowsRelationship(this.#kind, parent.type, relationship, type)) {
      this.#report(
        position,
        `${this.#kind.name} does not allow ${parent.type} ${relationship} ${type}`,
        false,
      );
    }
    return readValue(type, fields);
  }

  #concept({ dataSet }: ItemFields, position: string, required: boolean) {
    const fields = new ItemFields(dataSet, !this.#options.skipVrCheck);
    const concept = fields.code(Tag.ConceptNameCodeSequence, required);
    const usable = concept?.value && concept.meaning;
    for (const { message } of fields.faults) {
      const tolerated =
        Boolean(usable) || (!required && !concept) || this.#options.ignoreItemErrors;
      this.#report(position, `in its concept name, ${message}`, tolerated);
    }
    return concept;
  }

  #fault(position: string, { kind, message }: Fault): void {
    const { ignoreItemErrors, acceptInvalidValues } = this.#options;
    this.#report(
      position,
      message,
      ignoreItemErrors || (kind === 'invalid' && acceptInvalidValues),
    );
  }

  #report(position: string, problem: string, tolerated: boolean | undefined): void {
    const message = `content item ${position}: ${problem}`;
    if (!tolerated) throw new ReportError(message);
    this.#options.warn?.(message);
  }
}

/** Reads the content tree (PS3.3 section C.17.3). Throws a ReportError if there is none. */
export function readReport(dataSet: DataSet, options: ReadReportOptions = LENIENT): Report {
  const kind = reportKindOf(dataSet.string(Tag.SOPClassUID) ?? '');
  if (!kind) throw new ReportError('its SOP class is not one of a structured report');
  const reader = new TreeReader(kind, options);
  const root = reader.read(dataSet, '1');
  for (const item of reader.items.values()) {
    if (item.type !== 'REFERENCE') continue;
    const where = `content item ${item.position}`;
    if (!reader.items.has(item.target)) options.warn?.(`${where}: there is no item ${item.target}`);
    else if (item.position.startsWith(`${item.target}.`))
      options.warn?.(`${where}: it makes a loop`);
  }
  return { dataSet, kind, root, items: reader.items };
}
