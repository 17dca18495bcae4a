import { DataSet } from '../../data-set/data-set.ts';
import { Tag } from '../../dictionary/tags.ts';
import * as fields from './header-fields.ts';
import type { Source } from './source.ts';

export function readFields(
  dataSet: DataSet,
  source: Source | undefined,
  table: fields.Fields,
  uidTag?: number,
): DataSet {
  for (const [path, tag] of Object.entries(table)) source?.one(path)?.set(dataSet, tag);
  if (uidTag) source?.setFrom(dataSet, uidTag, 'uid');
  return dataSet;
}

function setItems(dataSet: DataSet, tag: number, items: DataSet[] = []): void {
  if (items.length > 0) dataSet.set(tag, items);
}

function instance(source: Source): DataSet {
  const purpose = source.one('purpose')?.code();
  return source
    .reference()
    .assign({ PurposeOfReferenceCodeSequence: purpose?.length ? purpose : undefined });
}

function series(source: Source): DataSet {
  const table = { aetitle: Tag.RetrieveAETitle, fileset: Tag.StorageMediaFileSetID };
  const item = readFields(new DataSet(), source, table, Tag.SeriesInstanceUID);
  source.one('location')?.setFrom(item, Tag.RetrieveLocationUID, 'uid');
  source.one('fileset')?.setFrom(item, Tag.StorageMediaFileSetUID, 'uid');
  if (!item.has(Tag.SeriesInstanceUID)) source.fail('the attribute uid is missing');
  return item.set(Tag.ReferencedSOPSequence, source.all('value').map(instance));
}

function readList(dataSet: DataSet, tag: number, source: Source | undefined): void {
  const studies = source?.all('study').map((study) => {
    const item = readFields(new DataSet(), study, {}, Tag.StudyInstanceUID);
    if (item.size === 0) study.fail('the attribute uid is missing');
    return item.set(Tag.ReferencedSeriesSequence, study.all('series').map(series));
  });
  setItems(dataSet, tag, studies);
}

function observer(source: Source): DataSet {
  const table = {
    datetime: Tag.VerificationDateTime,
    name: Tag.VerifyingObserverName,
    organization: Tag.VerifyingOrganization,
  };
  const item = readFields(new DataSet(), source, table);
  if (item.size < 3) source.fail('it needs a <datetime>, a <name> and an <organization>');
  return item.set(
    Tag.VerifyingObserverIdentificationCodeSequence,
    source.one('code')?.code() ?? [],
  );
}

function scheme(source: Source): DataSet {
  // DCMTK writes <identifier>, but its schema says <id>.
  const item = readFields(new DataSet(), source, {
    ...fields.SCHEME,
    id: Tag.CodingSchemeExternalID,
  });
  return item.set(
    Tag.CodingSchemeDesignator,
    source.attribute('designator') ?? source.fail('the attribute designator is missing'),
  );
}

function readFlag(
  dataSet: DataSet,
  tag: number,
  source: Source | undefined,
  choices: string[],
): void {
  if (!source) return;
  const flag = choices.find((choice) => choice === source.attribute('flag'));
  dataSet.set(tag, flag ?? source.fail(`its flag must be ${choices.join(' or ')}`));
}

export function readDocument(dataSet: DataSet, document: Source): void {
  readFlag(dataSet, Tag.PreliminaryFlag, document.one('preliminary'), ['PRELIMINARY', 'FINAL']);
  readFlag(dataSet, Tag.CompletionFlag, document.one('completion'), ['PARTIAL', 'COMPLETE']);
  readFlag(dataSet, Tag.VerificationFlag, document.one('verification'), ['VERIFIED', 'UNVERIFIED']);
  document.one('completion/description')?.set(dataSet, Tag.CompletionFlagDescription);
  setItems(
    dataSet,
    Tag.VerifyingObserverSequence,
    document.one('verification')?.all('observer').map(observer),
  );
  readList(dataSet, Tag.PredecessorDocumentsSequence, document.one('predecessor'));
  readList(dataSet, Tag.IdenticalDocumentsSequence, document.one('identical'));
}

export function readHeader(dataSet: DataSet, root: Source): void {
  readFields(dataSet, root, { ...fields.REPORT, manufacturer: Tag.Manufacturer });
  readFields(dataSet, root.one('device'), fields.DEVICE);
  readFields(
    dataSet,
    root.one('synchronization'),
    fields.SYNCHRONIZATION,
    Tag.SynchronizationFrameOfReferenceUID,
  );
  readFields(dataSet, root.one('referringphysician'), fields.REFERRER);
  readFields(dataSet, root.one('patient'), fields.PATIENT);
  readFields(dataSet, root.one('study'), fields.STUDY, Tag.StudyInstanceUID);
  readFields(dataSet, root.one('series'), fields.SERIES, Tag.SeriesInstanceUID);
  readFields(dataSet, root.one('instance'), fields.INSTANCE, Tag.SOPInstanceUID);
  readFields(dataSet, root.one('instance/creation'), fields.CREATION, Tag.InstanceCreatorUID);
  setItems(
    dataSet,
    Tag.CodingSchemeIdentificationSequence,
    root.one('coding')?.all('scheme').map(scheme),
  );
  setItems(
    dataSet,
    Tag.ReferencedInstanceSequence,
    root.one('reference')?.all('value').map(instance),
  );
  for (const evidence of root.all('evidence')) {
    const tag =
      fields.EVIDENCE.get(evidence.attribute('type') ?? '') ??
      evidence.fail(`its type must be ${[...fields.EVIDENCE.keys()].join(' or ')}`);
    if (dataSet.has(tag)) evidence.fail('there is evidence of this type already');
    readList(dataSet, tag, evidence);
  }
}
