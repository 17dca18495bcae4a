import type { Attributes } from '@gantry/xml';
import { exactFloatText } from '../../dump/float-text.ts';
import {
  type ContentItem,
  isCompleteCode,
  linkTargets,
  type NumericValue,
  type ObjectValue,
  type Report,
  type SpatialValue,
  type StringValue,
  type Template,
} from '../model.ts';
import { readableDate, readableDateTime, readableTime, tupleTexts } from '../readable.ts';
import type { ReportParts } from './report-parts.ts';

function stringXml({ type, text }: StringValue, xml: ReportParts): string {
  if (type === 'PNAME') return xml.personName('value', text);
  if (type === 'DATETIME') return xml.value('value', readableDateTime(text, true));
  if (type === 'DATE') return xml.value('value', readableDate(text));
  return xml.value('value', type === 'TIME' ? readableTime(text) : text);
}

function numericXml(
  { number, float, rational, unit, qualifier }: NumericValue,
  xml: ReportParts,
): string[] {
  const fraction = rational?.map((part, at) =>
    xml.leaf(at ? 'denominator' : 'numerator', `${part}`),
  );
  return [
    xml.value('value', number),
    xml.value('float', float === undefined ? '' : exactFloatText(float)),
    xml.when(rational, xml.group('rational', fraction ?? [])),
    xml.when(unit, xml.code('unit', unit)),
    xml.when(qualifier, xml.code('qualifier', qualifier)),
  ];
}

function spatialXml(value: SpatialValue, xml: ReportParts): string[] {
  const points = tupleTexts(value.points).join(',');
  const data =
    value.type === 'SCOORD'
      ? xml.leaf('data', points)
      : xml.leaf('data', points, { uid: value.frameOfReferenceUid }).replace('">', '">\n');
  return [
    xml.when(points, data),
    xml.when(value.fiducialUid, xml.empty('fiducial', { uid: value.fiducialUid })),
  ];
}

function objectXml(value: ObjectValue, xml: ReportParts): string {
  const { frames, segments, presentationState, valueMapping } = value;
  const details = {
    COMPOSITE: [],
    WAVEFORM: [xml.value('channels', tupleTexts(value.channels).join(','))],
    IMAGE: [
      segments.length > 0 && frames.length === 0
        ? xml.leaf('segments', segments.join(','))
        : xml.value('frames', frames.join(',')),
      xml.when(presentationState, xml.group('pstate', xml.reference(presentationState))),
      xml.when(valueMapping, xml.group('mapping', xml.reference(valueMapping))),
    ],
  };
  return xml.group('value', [...xml.reference(value), ...details[value.type]]);
}

function valueXml(item: ContentItem, xml: ReportParts): string[] {
  switch (item.type) {
    case 'CONTAINER':
    case 'REFERENCE':
      return [];
    case 'CODE':
      return xml.options.codeAttributes ? [xml.code('value', item.code)] : xml.codeParts(item.code);
    case 'NUM':
      return numericXml(item, xml);
    case 'SCOORD':
    case 'SCOORD3D':
      return spatialXml(item, xml);
    case 'TCOORD':
      return [xml.leaf('data', item.values.join(','), { type: item.basis })];
    case 'COMPOSITE':
    case 'IMAGE':
    case 'WAVEFORM':
      return [objectXml(item, xml)];
    default:
      return [stringXml(item, xml)];
  }
}

function ownAttributes(item: ContentItem, report: Report): Attributes {
  if (item.type === 'CONTAINER') return { flag: item.continuity };
  if (item.type === 'REFERENCE') return { ref: report.items.get(item.target)?.id ?? 0 };
  if (item.type === 'TCOORD') return { type: item.range };
  return 'shape' in item ? { type: item.shape } : {};
}

function templateAttributes({ resource, resourceUid, identifier }: Template): Attributes {
  return { resource, uid: resourceUid || undefined, tid: identifier };
}

function templateXml(template: Template, xml: ReportParts): string {
  if (xml.options.templateAttributes) return xml.empty('template', templateAttributes(template));
  const resource = xml.leaf('resource', template.resource, {
    uid: template.resourceUid || undefined,
  });
  return xml.group('template', [resource, xml.leaf('id', template.identifier)]);
}

function observationXml(
  { observationDateTime: time, observationUid: uid }: ContentItem,
  xml: ReportParts,
) {
  if (!time && !uid) return '';
  return xml.group('observation', [xml.value('datetime', readableDateTime(time, true))], {
    uid: uid || undefined,
  });
}

export function treeXml(report: Report, xml: ReportParts): string {
  const { valueTypeAttribute, relationshipAttribute, templates, templateEnvelope, allIds } =
    xml.options;
  const targets = linkTargets(report);
  const itemXml = (item: ContentItem): string => {
    const generic = valueTypeAttribute && item.type !== 'REFERENCE';
    const template = templates ? item.template : undefined;
    const relationship = item.relationship === 'UNKNOWN' ? '' : item.relationship;
    const attributes = {
      valType: generic ? item.type : undefined,
      relType: relationshipAttribute ? relationship : undefined,
      id: allIds || targets.has(item) ? item.id : undefined,
      ...ownAttributes(item, report),
    };
    const content = [
      template && !templateEnvelope ? templateXml(template, xml) : '',
      relationship === undefined || relationshipAttribute
        ? ''
        : xml.value('relationship', relationship),
      isCompleteCode(item.concept) ? xml.code('concept', item.concept) : '',
      observationXml(item, xml),
      ...item.children.map(itemXml),
      ...valueXml(item, xml),
    ];
    const element = xml.group(
      valueTypeAttribute ? 'item' : item.type.toLowerCase(),
      content,
      attributes,
    );
    return template && templateEnvelope
      ? xml.group('template', [element], templateAttributes(template))
      : element;
  };
  return itemXml(report.root);
}
