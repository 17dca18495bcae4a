import type { Measurement, ReportStored } from '@gantry/proto';
import { imagingStudyResourceId, sql, type Transaction } from '@gantry/runtime';
import { asCode, conceptOf, systemOf, uidIdentifier } from '../formats/codes.ts';
import {
  exactNumber,
  type JsonObject,
  objectsAt,
  type Resource,
  withoutEmpty,
} from '../formats/json.ts';
import { referencedId, referenceTo } from '../formats/references.ts';
import { ensurePatient } from '../patients/from-images.ts';
import { asShown, withholdPastVersions } from '../store/filing.ts';
import type { ResourceStore } from '../store/store.ts';
import { deleteReport, measurementIdOf, reportIdOf } from './deletion.ts';
import { accessionIdentifier, siteTime } from './imaging-study.ts';

const category = (system: string, code: string) => [
  { coding: [{ system: `http://terminology.hl7.org/CodeSystem/${system}`, code }] },
];

/** A DS value may be `+01.50`, `.5` or `5.`; a FHIR decimal may not. The precision is kept. */
function decimalOf(text: string) {
  const [, sign = '', whole = '', fraction = '', exponent = ''] =
    /^(?:\+|(-))?(\d*)(?:\.(\d*))?([eE][+-]?\d{1,3})?$/.exec(text.trim()) ?? [];
  if (!whole && !fraction) return undefined;
  return exactNumber(`${sign}${BigInt(whole)}${fraction && `.${fraction}`}${exponent}`);
}

function valueElements({ value, unit }: Measurement): JsonObject {
  const amount = decimalOf(value);
  if (amount === undefined) return { valueString: value.trim() };
  const system = unit?.value ? systemOf(unit.scheme) : undefined;
  const code = system && asCode(unit?.value ?? '');
  return { valueQuantity: { value: amount, unit: unit?.meaning || unit?.value, system, code } };
}

function statusOf({ hidden, complete, verified }: ReportStored): string {
  if (hidden) return 'entered-in-error';
  if (!complete) return 'partial';
  return verified ? 'final' : 'preliminary';
}

function reportResources(report: ReportStored, patientId: string, timeZone: string) {
  const { sopInstanceUid, study } = report;
  if (!study) throw new Error('the report names no study');
  const status = statusOf(report);
  const studies = [{ reference: `ImagingStudy/${imagingStudyResourceId(study.studyInstanceUid)}` }];
  const shared = {
    basedOn: [referenceTo('ServiceRequest', study.orderId) ?? {}],
    subject: referenceTo('Patient', patientId),
    encounter: referenceTo('Encounter', study.encounterId),
    effectiveDateTime: siteTime(study.startedAt ?? report.writtenAt, timeZone),
    issued: siteTime(report.writtenAt, timeZone),
  };
  const observations = report.measurements.map(
    (measurement, index): Resource => ({
      resourceType: 'Observation',
      id: measurementIdOf(sopInstanceUid, index),
      status: status === 'partial' ? 'preliminary' : status,
      category: category('observation-category', 'imaging'),
      code: conceptOf(measurement.concept) ?? { text: 'Measurement' },
      ...shared,
      ...valueElements(measurement),
      derivedFrom: studies,
    }),
  );
  const diagnosticReport: Resource = {
    resourceType: 'DiagnosticReport',
    id: reportIdOf(sopInstanceUid),
    identifier: [uidIdentifier(sopInstanceUid), ...accessionIdentifier(study)],
    status,
    category: category('v2-0074', 'RAD'),
    code: conceptOf(report.title) ?? { text: 'Structured report' },
    ...shared,
    result: observations.map(({ id }) => ({ reference: `Observation/${id}` })),
    study: studies,
    conclusion: report.text.replace(/[^\t\n\r -\uFFFF]/g, ' ').trim(),
  };
  return [...observations, diagnosticReport].map(withoutEmpty);
}

/** A structured report becomes a DiagnosticReport, and each of its measurements an Observation. */
export async function applyReport(
  store: ResourceStore,
  transaction: Transaction,
  report: ReportStored,
): Promise<void> {
  if (report.deleted || report.purged) return deleteReport(store, transaction, report);
  const { version, hidden } = report;
  const patientId = await ensurePatient(store, transaction, report);
  const resources = reportResources(report, patientId, store.site.current.spec.timeZone);
  // If a later event has deleted the report, its measurements must not come to be.
  const [isOutdated] = await transaction.query(sql`
    SELECT FROM resources WHERE type = 'DiagnosticReport' AND id = ${reportIdOf(report.sopInstanceUid)}
      AND (sources #> '{report,version}')::bigint > ${version}`);
  if (isOutdated) return;
  for (const made of resources) {
    const stored = await store.change(
      transaction,
      made.resourceType,
      String(made.id),
      (current) => {
        if ((current.sources.report?.version ?? -1) >= version) return undefined;
        const sources = { ...current.sources, report: { version } };
        if (!hidden)
          return asShown(
            transaction,
            { ...current.resource, basedOn: undefined, encounter: undefined, ...made },
            sources,
          );
        if (!current.resource) return { sources };
        // It may be another person's, so its content goes, and that of its measurements.
        const { resourceType, status, code, subject, identifier } = made;
        for (const result of objectsAt(current.resource, 'result')) {
          const id = referencedId(result, 'Observation');
          if (id)
            resources.push({
              resourceType: 'Observation',
              id,
              status,
              code: { text: 'Measurement' },
              subject,
            });
        }
        return asShown(
          transaction,
          { resourceType, identifier, status, code, subject, result: current.resource.result },
          sources,
        );
      },
    );
    if (hidden && stored) await withholdPastVersions(transaction, stored.key);
  }
}
