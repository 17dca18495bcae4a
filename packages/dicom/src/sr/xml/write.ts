import { escapeXml, xmlDeclaration } from '@gantry/xml';
import { DataSet } from '../../data-set/data-set.ts';
import { vrOf } from '../../dictionary/lookup.ts';
import { Tag } from '../../dictionary/tags.ts';
import { listedInstance, type Observer, type Status, statusOf } from '../header.ts';
import { isCompleteCode, type Report } from '../model.ts';
import { readableDate, readableDateTime, readableTime } from '../readable.ts';
import * as fields from './header-fields.ts';
import { REPORT_NAMESPACE, ReportParts, type ReportXmlOptions } from './report-parts.ts';
import { treeXml } from './write-items.ts';

export type { ReportXmlOptions };

function fieldXml(name: string, tag: number, dataSet: DataSet, xml: ReportParts): string {
  const [text, vr] = [dataSet.text(tag), vrOf(tag)];
  const [outer = '', inner] = name.split('/');
  if (inner) return xml.when(text, xml.group(outer, [fieldXml(inner, tag, dataSet, xml)]));
  if (vr === 'PN') return xml.personName(name, text);
  if (vr === 'DA') return xml.value(name, readableDate(text));
  return xml.value(name, vr === 'TM' ? readableTime(text) : text);
}

function fieldsXml(table: fields.Fields, dataSet: DataSet, xml: ReportParts): string[] {
  return Object.entries(table).map(([name, tag]) => fieldXml(name, tag, dataSet, xml));
}

function instanceXml(item: DataSet, xml: ReportParts): string {
  const instance = listedInstance(item);
  return xml.group('value', [
    ...xml.reference(instance),
    instance.purpose ? xml.code('purpose', instance.purpose) : '',
  ]);
}

function seriesXml(series: DataSet, xml: ReportParts): string {
  const location = series.string(Tag.RetrieveLocationUID);
  const [id = '', uid] = [
    series.string(Tag.StorageMediaFileSetID),
    series.string(Tag.StorageMediaFileSetUID),
  ];
  const content = [
    xml.value('aetitle', series.text(Tag.RetrieveAETitle)),
    xml.when(location, xml.empty('location', { uid: location })),
    xml.when(id || uid, xml.leaf('fileset', id, { uid })),
    ...series.items(Tag.ReferencedSOPSequence).map((item) => instanceXml(item, xml)),
  ];
  return xml.group('series', content, { uid: series.string(Tag.SeriesInstanceUID) ?? '' });
}

function listXml(
  name: string,
  studies: readonly DataSet[],
  xml: ReportParts,
  type?: string,
): string {
  const content = studies.map((study) => {
    const series = study.items(Tag.ReferencedSeriesSequence).map((item) => seriesXml(item, xml));
    return xml.group('study', series, { uid: study.string(Tag.StudyInstanceUID) ?? '' });
  });
  return xml.when(studies.length, xml.group(name, content, { type }));
}

function observerXml(
  { dateTime, name, code, organization }: Observer,
  pos: number,
  xml: ReportParts,
) {
  const content = [
    xml.value('datetime', readableDateTime(dateTime, true)),
    new ReportParts({}).personName('name', name),
    isCompleteCode(code) ? xml.code('code', code) : '',
    xml.value('organization', organization),
  ];
  return xml.group('observer', content, { pos });
}

function statusXml(status: Status, dataSet: DataSet, xml: ReportParts): string[] {
  const observers = status.observers.map((observer, index) =>
    observerXml(observer, index + 1, xml),
  );
  return [
    status.preliminary && xml.empty('preliminary', { flag: status.preliminary }),
    xml.group('completion', [xml.value('description', status.completionDescription)], {
      flag: status.completion,
    }),
    xml.group('verification', observers, { flag: status.verification }),
    listXml('predecessor', dataSet.items(Tag.PredecessorDocumentsSequence), xml),
  ];
}

function headerXml({ dataSet: given, kind }: Report, xml: ReportParts): string[] {
  const dataSet = DataSet.from(given);
  // These are type 1, and xml2dsr needs them.
  for (const tag of [Tag.SeriesNumber, Tag.InstanceNumber])
    if (!dataSet.string(tag)) dataSet.set(tag, 1);
  const of = (table: fields.Fields) => fieldsXml(table, dataSet, xml);
  const uid = (tag: number) => ({ uid: dataSet.string(tag) });
  const any = (...tags: number[]) => tags.some((tag) => dataSet.text(tag));
  const synchronization = Tag.SynchronizationFrameOfReferenceUID;
  const creation = xml.group('creation', of(fields.CREATION), uid(Tag.InstanceCreatorUID));
  const schemes = dataSet.items(Tag.CodingSchemeIdentificationSequence).map((item) => {
    const designator = item.string(Tag.CodingSchemeDesignator) ?? '';
    return xml.group('scheme', fieldsXml(fields.SCHEME, item, xml), { designator });
  });
  const references = dataSet
    .items(Tag.ReferencedInstanceSequence)
    .map((item) => instanceXml(item, xml));
  const evidence = [...fields.EVIDENCE].map(([type, tag]) =>
    listXml('evidence', dataSet.items(tag), xml, type),
  );
  return [
    xml.sopClass(dataSet.string(Tag.SOPClassUID) ?? ''),
    ...of(fields.REPORT),
    any(Tag.ManufacturerModelName)
      ? xml.group('device', of(fields.DEVICE))
      : xml.value('manufacturer', dataSet.text(Tag.Manufacturer)),
    xml.when(
      any(synchronization, ...Object.values(fields.SYNCHRONIZATION)),
      xml.group('synchronization', of(fields.SYNCHRONIZATION), uid(synchronization)),
    ),
    xml.when(any(Tag.ReferringPhysicianName), xml.group('referringphysician', of(fields.REFERRER))),
    xml.group('patient', of(fields.PATIENT)),
    xml.group('study', of(fields.STUDY), uid(Tag.StudyInstanceUID)),
    xml.group('series', of(fields.SERIES), uid(Tag.SeriesInstanceUID)),
    xml.group(
      'instance',
      [
        ...of(fields.INSTANCE),
        xml.when(any(Tag.InstanceCreatorUID, ...Object.values(fields.CREATION)), creation),
      ],
      uid(Tag.SOPInstanceUID),
    ),
    xml.when(schemes.length, xml.group('coding', schemes)),
    ...(kind.keyObject
      ? evidence.slice(0, 1)
      : [...evidence, xml.when(references.length, xml.group('reference', references))]),
  ];
}

function rootTag({ kind }: Report, { namespace, schemaReference }: ReportXmlOptions): string {
  const schema = [
    'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"',
    'xsi:noNamespaceSchemaLocation="dsr2xml.xsd"',
  ];
  const attributes = [
    ...(namespace ? [`xmlns="${REPORT_NAMESPACE}"`] : []),
    ...(schemaReference ? schema : []),
    `type="${escapeXml(kind.name)}"`,
  ];
  return `<report ${attributes.join(schemaReference ? '\n        ' : ' ')}>\n`;
}

/** A report in DCMTK's SR XML. */
export function writeReportXml(report: Report, options: ReportXmlOptions = {}): string {
  const xml = new ReportParts(options);
  const { dataSet } = report;
  const status = statusOf(report);
  const document = xml.group('document', [
    ...(status ? statusXml(status, dataSet, xml) : []),
    listXml('identical', dataSet.items(Tag.IdenticalDocumentsSequence), xml),
    xml.group('content', [...fieldsXml(fields.CONTENT, dataSet, xml), treeXml(report, xml)]),
  ]);
  const declaration = `${xmlDeclaration(options.encoding || 'UTF-8')}\n`;
  return `${declaration}${rootTag(report, options)}${headerXml(report, xml).join('')}${document}</report>\n`;
}
