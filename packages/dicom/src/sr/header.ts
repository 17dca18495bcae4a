import type { DataSet } from '../data-set/data-set.ts';
import { Tag } from '../dictionary/tags.ts';
import { codeIn } from './item-fields.ts';
import type { Code, InstanceReference, Report } from './model.ts';
import { readableDate, readableTime, withDetails } from './readable.ts';

export interface Observer {
  name: string;
  organization: string;
  dateTime: string;
  code: Code | undefined;
}

export interface ListedInstance extends InstanceReference {
  purpose: Code | undefined;
}

/** What the SR Document General Module says. A key object document has none of it. */
export interface Status {
  preliminary: string;
  completion: string;
  completionDescription: string;
  verification: string;
  observers: Observer[];
}

function flag(dataSet: DataSet, tag: number, choices: string[], otherwise: string): string {
  return choices.find((choice) => choice === dataSet.string(tag)) ?? otherwise;
}

export function statusOf({ dataSet, kind }: Report): Status | undefined {
  if (kind.keyObject) return undefined;
  return {
    preliminary: flag(dataSet, Tag.PreliminaryFlag, ['PRELIMINARY', 'FINAL'], ''),
    completion: flag(dataSet, Tag.CompletionFlag, ['COMPLETE'], 'PARTIAL'),
    completionDescription: dataSet.text(Tag.CompletionFlagDescription) ?? '',
    verification: flag(dataSet, Tag.VerificationFlag, ['VERIFIED'], 'UNVERIFIED'),
    observers: dataSet.items(Tag.VerifyingObserverSequence).map((item) => ({
      name: item.text(Tag.VerifyingObserverName) ?? '',
      organization: item.text(Tag.VerifyingOrganization) ?? '',
      dateTime: item.string(Tag.VerificationDateTime) ?? '',
      code: codeIn(item, Tag.VerifyingObserverIdentificationCodeSequence),
    })),
  };
}

export function listedInstance(item: DataSet): ListedInstance {
  return {
    sopClassUid: item.string(Tag.ReferencedSOPClassUID) ?? '',
    sopInstanceUid: item.string(Tag.ReferencedSOPInstanceUID) ?? '',
    purpose: codeIn(item, Tag.PurposeOfReferenceCodeSequence),
  };
}

/** The instances of a sequence of studies, series and instances (PS3.3 table C.17-3). */
export function instancesIn(dataSet: DataSet, tag: number): ListedInstance[] {
  return dataSet
    .items(tag)
    .flatMap((study) => study.items(Tag.ReferencedSeriesSequence))
    .flatMap((series) => series.items(Tag.ReferencedSOPSequence).map(listedInstance));
}

export function patientNumber(dataSet: DataSet): string | undefined {
  const [id, issuer] = [dataSet.text(Tag.PatientID), dataSet.text(Tag.IssuerOfPatientID)];
  return id && `#${id}${issuer ? `:${issuer}` : ''}`;
}

/** The lines on the study, the series and the device, as plain text. Those with no text are out. */
export function originRows(dataSet: DataSet): [label: string, text: string][] {
  const numbered = (tag: number) => dataSet.text(tag)?.replace(/^/, '#');
  const row = (
    label: string,
    tag: number,
    ...details: (string | undefined)[]
  ): [string, string][] => {
    const text = dataSet.text(tag);
    return text ? [[label, withDetails(text, ...details)]] : [];
  };
  const model = dataSet.text(Tag.ManufacturerModelName);
  return [
    ...row('Study', Tag.StudyDescription, numbered(Tag.StudyID)),
    ...row('Series', Tag.SeriesDescription, numbered(Tag.SeriesNumber) ?? '#1'),
    ...row('Protocol', Tag.ProtocolName),
    ...row('Manufacturer', Tag.Manufacturer, model, numbered(Tag.DeviceSerialNumber)),
  ];
}

export function contentDateTime(dataSet: DataSet): string {
  const [date, time] = [dataSet.string(Tag.ContentDate), dataSet.string(Tag.ContentTime)];
  return date && time ? `${readableDate(date)} ${readableTime(time)}` : '';
}
