import { DataSet } from '../../data-set/data-set.ts';
import { parseDecimal } from '../../data-set/decode-value.ts';
import { Tag } from '../../dictionary/tags.ts';
import type { XmlNode } from '../../xml/node.ts';
import { VALUE_TYPES, type ValueType } from '../model.ts';
import { STRING_TAGS, TEMPORAL_BASES, TEMPORAL_TAGS } from '../read-value.ts';
import type { Source } from './source.ts';

/** `1/2,3/4` as a flat list, with `size` numbers to each tuple. */
function numbers(source: Source | undefined, size: number): number[] {
  if (!source?.text) return [];
  return source.text.split(',').flatMap((tuple) => {
    const values = tuple.split('/').map((text) => parseDecimal(text.trim()));
    if (values.length !== size || values.some(Number.isNaN)) {
      source.fail(
        `"${tuple.trim()}" is not ${size === 1 ? 'a number' : `${size} numbers with / between them`}`,
      );
    }
    return values;
  });
}

function setNumbers(dataSet: DataSet, tag: number, source: Source | undefined, size: number): void {
  if (source?.text) source.set(dataSet, tag, numbers(source, size));
}

function readNumeric(item: DataSet, source: Source): void {
  const measured = new DataSet();
  source.one('value')?.set(measured, Tag.NumericValue);
  source.one('float')?.set(measured, Tag.FloatingPointValue);
  source.one('rational/numerator')?.set(measured, Tag.RationalNumeratorValue);
  source.one('rational/denominator')?.set(measured, Tag.RationalDenominatorValue);
  const [unit, qualifier] = [source.one('unit')?.code(), source.one('qualifier')?.code()];
  if (unit?.length) measured.set(Tag.MeasurementUnitsCodeSequence, unit);
  if (qualifier?.length) item.set(Tag.NumericValueQualifierCodeSequence, qualifier);
  item.set(Tag.MeasuredValueSequence, measured.size > 0 ? [measured] : []);
}

function readTemporal(item: DataSet, source: Source): void {
  source.setFrom(item, Tag.TemporalRangeType, 'type');
  const data: Source = source.need('data');
  const basis = TEMPORAL_BASES.find((name) => name === data.attribute('type'));
  if (!basis) data.fail(`its type must be one of ${TEMPORAL_BASES.join(', ')}`);
  const tag = TEMPORAL_TAGS[basis];
  const times = () => data.text.split(',').map((text) => data.valueFor(tag, text.trim()));
  data.set(item, tag, basis === 'DATETIME' ? times() : numbers(data, 1));
}

function readObject(item: DataSet, value: Source, type: ValueType): void {
  const reference = value.reference();
  item.set(Tag.ReferencedSOPSequence, [reference]);
  if (type === 'WAVEFORM')
    setNumbers(reference, Tag.ReferencedWaveformChannels, value.one('channels'), 2);
  if (type !== 'IMAGE') return;
  setNumbers(reference, Tag.ReferencedFrameNumber, value.one('frames'), 1);
  setNumbers(reference, Tag.ReferencedSegmentNumber, value.one('segments'), 1);
  const nested = {
    pstate: Tag.ReferencedSOPSequence,
    mapping: Tag.ReferencedRealWorldValueMappingInstanceSequence,
  };
  for (const [name, tag] of Object.entries(nested)) {
    const source = value.one(name);
    if (source?.node.children.length) reference.set(tag, [source.reference()]);
  }
}

function readValue(item: DataSet, source: Source, type: ValueType): void {
  switch (type) {
    case 'CONTAINER':
      source.setFrom(item, Tag.ContinuityOfContent, 'flag');
      break;
    case 'CODE': {
      const value = source.one('value');
      item.set(Tag.ConceptCodeSequence, (value?.attribute('codValue') ? value : source).code());
      break;
    }
    case 'NUM':
      readNumeric(item, source);
      break;
    case 'SCOORD':
    case 'SCOORD3D':
      source.setFrom(item, Tag.GraphicType, 'type');
      setNumbers(item, Tag.GraphicData, source.need('data'), type === 'SCOORD' ? 2 : 3);
      if (type === 'SCOORD3D')
        source.need('data').setFrom(item, Tag.ReferencedFrameOfReferenceUID, 'uid');
      source.one('fiducial')?.setFrom(item, Tag.FiducialUID, 'uid');
      break;
    case 'TCOORD':
      readTemporal(item, source);
      break;
    case 'COMPOSITE':
    case 'IMAGE':
    case 'WAVEFORM':
      readObject(item, source.need('value'), type);
      break;
    default:
      source.need('value').set(item, STRING_TAGS[type]);
  }
}

function readTemplate(source: Source): DataSet {
  const item = new DataSet();
  const resource = source.one('resource');
  source.set(item, Tag.MappingResource, resource?.text ?? source.attribute('resource') ?? '');
  source.set(item, Tag.TemplateIdentifier, source.one('id')?.text ?? source.attribute('tid') ?? '');
  if (item.size < 2) source.fail('it needs a resource and an identifier');
  (resource ?? source).setFrom(item, Tag.MappingResourceUID, 'uid');
  return item;
}

function typeOf({ name, attributes }: XmlNode): ValueType | 'REFERENCE' | undefined {
  if (name === 'reference' || (name === 'item' && attributes.has('ref'))) return 'REFERENCE';
  return VALUE_TYPES.find((type) =>
    name === 'item' ? type === attributes.get('valType') : type.toLowerCase() === name,
  );
}

/** Turns the XML of content items into the items of Content Sequences. */
export class TreeSource {
  /** The line of each item, by its position. */
  readonly lines = new Map<string, number>();
  readonly #envelopes: boolean;
  readonly #positions = new Map<string, number[]>();
  readonly #links: [DataSet, Source][] = [];

  constructor(templateEnvelopes: boolean) {
    this.#envelopes = templateEnvelopes;
  }

  /** Reads the tree in `<content>` into the top level of the data set. */
  read(content: Source, dataSet: DataSet): void {
    const roots = this.#itemsIn(content).filter(([{ node }]) => typeOf(node) === 'CONTAINER');
    const [root] = roots;
    if (!root || roots.length > 1) content.fail('it needs exactly one <container>');
    this.#item(dataSet, [1], ...root);
    for (const [item, source] of this.#links) {
      const position = this.#positions.get(source.attribute('ref') ?? '');
      item.set(
        Tag.ReferencedContentItemIdentifier,
        position ?? source.fail('no item has the id of its ref'),
      );
    }
  }

  /** The child items, each with the `<template>` that encloses it. */
  #itemsIn(parent: Source): [item: Source, envelope?: Source][] {
    return parent.node.children.flatMap((node): [Source, Source?][] => {
      if (typeOf(node)) return [[parent.take(node)]];
      if (node.name !== 'template' || !node.children.some(typeOf)) return [];
      const envelope = parent.take(node);
      if (!this.#envelopes) envelope.fail('it encloses an item, which needs --template-envelope');
      return this.#itemsIn(envelope).map(([item], index) => [
        item,
        index === 0 ? envelope : undefined,
      ]);
    });
  }

  #item(item: DataSet, position: number[], source: Source, envelope?: Source): DataSet {
    const [type, id] = [typeOf(source.node) ?? 'CONTAINER', source.attribute('id')];
    this.lines.set(position.join('.'), source.node.line);
    if (id && this.#positions.has(id)) source.fail(`the id ${id} is taken`);
    if (id) this.#positions.set(id, position);
    const relationship = source.attribute('relType') ?? source.one('relationship')?.text;
    if (position.length > 1)
      source.set(
        item,
        Tag.RelationshipType,
        relationship ?? source.fail('it has no <relationship>'),
      );
    if (type === 'REFERENCE') {
      this.#links.push([item, source]);
      return item;
    }
    const own = source.node.children.find(
      (node) => node.name === 'template' && !node.children.some(typeOf),
    );
    const template = envelope ?? (own && source.take(own));
    const concept = source.one('concept')?.code();
    const children = this.#itemsIn(source).map((child, index) =>
      this.#item(new DataSet(), [...position, index + 1], ...child),
    );
    item.assign({
      ValueType: type,
      ConceptNameCodeSequence: concept?.length ? concept : undefined,
      ContentTemplateSequence: template && [readTemplate(template)],
      ContentSequence: children.length > 0 ? children : undefined,
    });
    source.one('observation')?.setFrom(item, Tag.ObservationUID, 'uid');
    source.one('observation/datetime')?.set(item, Tag.ObservationDateTime);
    readValue(item, source, type);
    return item;
  }
}
