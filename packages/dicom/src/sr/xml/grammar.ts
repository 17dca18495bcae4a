import { ANY, exactly, type Grammar, type Rule } from '../../xml/grammar.ts';
import { RELATIONSHIPS, VALUE_TYPES } from '../model.ts';
import { TEMPORAL_BASES } from '../read-value.ts';

const UID = /^(?=.{1,64}$)(0|[1-9]\d*)(\.(0|[1-9]\d*))+$/;
const NUMBER = String.raw`[+-]?\d*\.?\d+([eE][+-]?\d+)?`;
const COUNT = /^\d+$/;
const ITEMS = `(${[...VALUE_TYPES, 'reference'].join('|').toLowerCase()})`;

const text = (pattern: string): Rule => ({ text: exactly(pattern) });
const listOf = (one: string) => exactly(`${one}(,${one})*`);
const withUid = (children?: string, rules?: Rule['rules']): Rule => ({
  children,
  rules,
  attributes: { 'uid!': UID },
});
const flagged = (choices: string, children?: string): Rule => ({
  children,
  attributes: { 'flag!': exactly(choices) },
});

/** In a content item these names are items, and no longer values or parts of the header. */
const AS_ITEMS = {
  code: 'codeItem',
  date: 'dateItem',
  time: 'timeItem',
  datetime: 'datetimeItem',
  reference: 'referenceItem',
};

function item(concept: string, value: string, rules: Rule['rules'], type?: RegExp): Rule {
  return {
    children: `relationship ${concept} observation? ${ITEMS}* ${value}`,
    rules: { ...AS_ITEMS, ...rules },
    attributes: { id: COUNT, ...(type && { 'type!': type }) },
  };
}

function container(children: string): Rule {
  return {
    children,
    rules: AS_ITEMS,
    attributes: { id: COUNT, 'flag!': exactly('SEPARATE|CONTINUOUS') },
  };
}

const code: Rule = { children: 'value scheme meaning', rules: { value: 'long' } };
const instanceReference: Rule = { children: 'sopclass instance', rules: { instance: 'uidOnly' } };
const studies: Rule = { children: 'study*', rules: { study: 'listedStudy' } };
const [short, long, free] = [text('.{1,16}'), text('.{1,64}'), { text: ANY }];

/** The default form of DCMTK's SR XML: codes, relationships and value types as elements. */
export const REPORT_GRAMMAR: Grammar = {
  report: {
    children:
      'sopclass charset? timezone? modality? (manufacturer?|device) synchronization? referringphysician? patient study series instance coding? evidence? evidence? reference? document',
    attributes: { type: ANY },
  },
  sopclass: { text: ANY, attributes: { 'uid!': UID } },
  device: { children: 'manufacturer? model serial? version?', rules: { version: 'long' } },
  synchronization: withUid('trigger acquisitiontime'),
  referringphysician: { children: 'name?' },
  patient: { children: 'id? issuer? name? birthday? sex? size? weight?', rules: { id: 'long' } },
  birthday: { children: 'date?' },
  study: withUid('id? date? time? accession? description?'),
  accession: { children: 'number?', rules: { number: 'short' } },
  series: withUid('number? date? time? protocol? description?'),
  instance: withUid('number? creation?'),
  creation: { children: 'date? time?', attributes: { uid: UID } },
  coding: { children: 'scheme*', rules: { scheme: 'codingScheme' } },
  codingScheme: {
    children: 'registry? uid? (id|identifier)? name? version? organization?',
    rules: { id: 'free', identifier: 'free', name: 'free', organization: 'free' },
    attributes: { 'designator!': exactly('.{1,16}') },
  },
  evidence: {
    ...studies,
    attributes: { 'type!': exactly('Current Requested Procedure|Pertinent Other') },
  },
  listedStudy: withUid('series+', { series: 'listedSeries' }),
  listedSeries: withUid('aetitle? location? fileset? value+', { value: 'listedInstance' }),
  listedInstance: { ...instanceReference, children: 'sopclass instance purpose?' },
  location: { attributes: { uid: UID } },
  fileset: { text: exactly('.{0,16}'), attributes: { uid: UID } },
  reference: { children: 'value*', rules: { value: 'listedInstance' } },
  document: { children: 'preliminary? completion? verification? predecessor? identical? content' },
  preliminary: flagged('PRELIMINARY|FINAL'),
  completion: flagged('PARTIAL|COMPLETE', 'description?'),
  verification: flagged('VERIFIED|UNVERIFIED', 'observer*'),
  observer: { children: 'datetime name code? organization', attributes: { pos: COUNT } },
  content: { children: 'date time container', rules: { container: 'root' } },
  root: container(`template? concept observation? ${ITEMS}*`),
  container: container(`template? relationship concept? observation? ${ITEMS}+`),
  template: { children: 'resource id' },
  resource: { ...short, attributes: { uid: UID } },
  observation: { children: 'datetime?', attributes: { uid: UID } },
  scheme: { children: 'designator version?' },
  name: { children: 'prefix? first? middle? last? suffix?' },
  rational: { children: 'numerator denominator' },

  text: item('concept', 'value', { value: 'prose' }),
  codeItem: item('concept', 'value scheme meaning', { value: 'long' }),
  num: item('concept', '(value float? rational? unit)? qualifier?', { value: 'size' }),
  dateItem: item('concept', 'value', { value: 'date' }),
  timeItem: item('concept', 'value', { value: 'time' }),
  datetimeItem: item('concept', 'value', { value: 'datetime' }),
  uidref: item('concept', 'value', { value: 'uid' }),
  pname: item('concept', 'value', { value: 'name' }),
  scoord: item(
    'concept?',
    'data fiducial?',
    { data: 'pairs' },
    exactly('POINT|MULTIPOINT|POLYLINE|CIRCLE|ELLIPSE'),
  ),
  scoord3d: item(
    'concept?',
    'data fiducial?',
    { data: 'triples' },
    exactly('POINT|MULTIPOINT|POLYLINE|POLYGON|ELLIPSE|ELLIPSOID'),
  ),
  tcoord: item(
    'concept?',
    'data',
    { data: 'times' },
    exactly('POINT|MULTIPOINT|SEGMENT|MULTISEGMENT|BEGIN|END'),
  ),
  composite: item('concept?', 'value', { value: 'pstate' }),
  image: item('concept?', 'value', { value: 'imageValue' }),
  waveform: item('concept?', 'value', { value: 'waveformValue' }),
  referenceItem: { children: 'relationship', attributes: { id: COUNT, 'ref!': COUNT } },
  imageValue: {
    ...instanceReference,
    children: 'sopclass instance (frames|segments)? pstate? mapping?',
  },
  waveformValue: { ...instanceReference, children: 'sopclass instance channels?' },
  pairs: { text: listOf(`${NUMBER}/${NUMBER}`) },
  triples: { text: listOf(`${NUMBER}/${NUMBER}/${NUMBER}`), attributes: { 'uid!': UID } },
  times: { text: ANY, attributes: { 'type!': exactly(TEMPORAL_BASES.join('|')) } },

  ...{ code, concept: code, unit: code, qualifier: code, purpose: code },
  ...{
    pstate: instanceReference,
    mapping: instanceReference,
    predecessor: studies,
    identical: studies,
  },
  ...{ uidOnly: withUid(), fiducial: withUid(), uid: { text: UID }, prose: text('.+') },
  ...{ short, id: short, designator: short, version: short, aetitle: short },
  ...{ long, model: long, serial: long, issuer: long, description: long, protocol: long },
  ...{ registry: long, organization: long, meaning: long, charset: long },
  ...{
    free,
    manufacturer: free,
    prefix: free,
    first: free,
    middle: free,
    last: free,
    suffix: free,
  },
  ...{
    size: text(NUMBER),
    weight: text(NUMBER),
    float: text(NUMBER),
    number: text('[+-]?\\d{1,12}'),
  },
  ...{
    numerator: text('[+-]?\\d+'),
    denominator: { text: COUNT },
    channels: { text: listOf('\\d+/\\d+') },
  },
  ...{ frames: { text: listOf('\\d+') }, segments: { text: listOf('\\d+') } },
  relationship: text(RELATIONSHIPS.join('|')),
  timezone: text('[+-]\\d{4}'),
  modality: text('SR|KO'),
  sex: text('M|F|O'),
  trigger: text('SOURCE|EXTERNAL|PASSTHRU|NO TRIGGER'),
  acquisitiontime: text('Y|N'),
  date: text('\\d{4}-\\d\\d-\\d\\d'),
  time: text('\\d\\d:\\d\\d(:\\d\\d)?'),
  datetime: text('\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d(:\\d\\d)?([+-]\\d\\d:\\d\\d)?'),
};
