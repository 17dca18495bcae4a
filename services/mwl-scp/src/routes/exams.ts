import { parseDateTime, Tag, toIsoDateTime } from '@gantry/dicom';
import {
  loadPatients,
  numberCursor,
  pageLimit,
  patientResourceId,
  type Queryable,
  type Sql,
  sql,
  traceIdOf,
} from '@gantry/runtime';
import type { SiteConfiguration } from '@gantry/site';
import { z } from 'zod';
import {
  discontinuationReason,
  namedPatient,
  performedSeries,
  studyUidsOf,
} from '../mpps/performed-step.ts';
import { all, any } from '../query/key-sql.ts';
import { OPEN_STATUSES } from '../steps/status.ts';
import { itemOf, type KnownPatient, readStored, type StoredStep } from '../steps/stored-step.ts';

export const text = z
  .string()
  .min(1)
  .max(256)
  .regex(/^[^\0]*$/, 'must not hold a NUL character');
export const examFilter = z.strictObject({
  accession: text.optional(),
  studyUid: text.optional(),
  orderId: text.optional(),
  patientId: text.optional(),
  issuer: text.optional(),
  limit: pageLimit(),
  cursor: numberCursor,
});
type ExamFilter = z.infer<typeof examFilter>;

const when = (value: string | undefined, condition: Sql): Sql[] => (value ? [condition] : []);

async function stepCondition(
  database: Queryable,
  filter: ExamFilter,
  site: SiteConfiguration,
): Promise<Sql> {
  const { accession, studyUid, orderId, patientId = '', issuer } = filter;
  const patients = await loadPatients(database, site.spec, patientId ? [patientId] : []);
  const named = patients
    .withId(patientId)
    .map(({ identity }) => identity)
    .filter((identity) => patients.isNamed(identity, { id: patientId, issuer: issuer ?? '' }));
  const ofPatient = any([
    sql`s.patient_id = ${patientId} AND s.patient_issuer = coalesce(${issuer}, s.patient_issuer)`,
    ...named.map((one) => sql`s.patient_id = ${one.id} AND s.patient_issuer = ${one.issuer}`),
  ]);
  // A device may have given the study a UID of its own.
  const ofStudy = sql`
    s.id IN (
      SELECT id FROM steps WHERE study_uid = ${studyUid}
      UNION
      SELECT step FROM performances JOIN performed_references USING (sop_instance_uid)
      WHERE study_uid = ${studyUid})`;
  return all([
    ...when(accession, sql`s.accession = ${accession}`),
    ...when(orderId, sql`s.order_id = ${orderId}`),
    ...when(studyUid, ofStudy),
    ...when(patientId, ofPatient),
  ]);
}

function patientJson({ identity, ...demographics }: KnownPatient) {
  return { ...identity, ...demographics, resourceId: patientResourceId(identity) };
}

interface StepRow extends StoredStep {
  item: Buffer;
  patient_item: Buffer;
  received_at: Date;
  changed_at: Date;
  fresh_at: Date;
  completed_by_images_at: Date | null;
  listings: { callingAeTitle: string; at: string }[] | null;
  performed: string[] | null;
}

/** Scheduled steps, the newest first. */
export async function listSteps(database: Queryable, filter: ExamFilter, site: SiteConfiguration) {
  const rows = await database.query<StepRow & { position: number }>(sql`
    SELECT s.*, s.id AS position, o.imported, o.received_at, o.traceparent,
      (SELECT jsonb_agg(jsonb_build_object('callingAeTitle', calling_ae_title, 'at', at) ORDER BY at)
       FROM listings WHERE step = s.id) AS listings,
      (SELECT array_agg(sop_instance_uid) FROM performances WHERE step = s.id) AS performed
    FROM steps s JOIN orders o ON o.id = s.order_id
    WHERE ${await stepCondition(database, filter, site)} AND coalesce(s.id < ${filter.cursor}, true)
    ORDER BY s.id DESC LIMIT ${filter.limit}`);
  const listed = rows.map((row) => {
    const start = parseDateTime(row.start.slice(0, 14));
    const expiresAt = new Date(
      row.fresh_at.getTime() + site.spec.worklist.expireAfterHours * 3_600_000,
    );
    const open = OPEN_STATUSES.includes(row.status);
    return {
      orderId: row.order_id,
      imported: row.imported,
      patient: patientJson(row.patient),
      accession: row.accession,
      studyUid: row.study_uid,
      requestedProcedureId: row.procedure_id,
      stepId: row.step_id,
      description: itemOf(row).string(Tag.RequestedProcedureDescription) ?? '',
      modality: row.modality,
      stations: row.stations,
      start: start && toIsoDateTime(start, site.spec.timeZone),
      status: row.status,
      onWorklist: open && expiresAt > new Date(),
      expiresAt: open ? expiresAt : null,
      orderedAt: row.received_at,
      changedAt: row.changed_at,
      completedByImagesAt: row.completed_by_images_at,
      listedTo: (row.listings ?? []).map((listing) => ({ ...listing, at: new Date(listing.at) })),
      performedSteps: row.performed ?? [],
      traceId: traceIdOf(row),
    };
  });
  return { listed, positions: rows.map(({ position }) => position) };
}

interface PerformedRow {
  sop_instance_uid: string;
  version: number;
  status: string;
  calling_ae_title: string;
  patient_issuer: string;
  attributes: Buffer;
  created_at: Date;
  changed_at: Date;
  orders: string[] | null;
}

/** Those of the steps that the filter finds, and unscheduled ones by their own attributes. */
function performedCondition(filter: ExamFilter, ofSteps: Sql): Sql {
  const { accession, studyUid, orderId, patientId, issuer } = filter;
  if (!accession && !studyUid && !orderId && !patientId) return sql`true`;
  const own = all([
    ...when(accession, sql`accession = ${accession}`),
    ...when(studyUid, sql`study_uid = ${studyUid}`),
    ...when(orderId, sql`false`),
    ...when(
      patientId,
      sql`patient_id = ${patientId} AND patient_issuer = coalesce(${issuer}, patient_issuer)`,
    ),
  ]);
  return sql`
    m.sop_instance_uid IN (
      SELECT sop_instance_uid FROM performances JOIN steps s ON s.id = step
      WHERE ${ofSteps}
      UNION
      SELECT sop_instance_uid
      FROM performed_steps LEFT JOIN performed_references USING (sop_instance_uid) WHERE ${own})`;
}

/** Performed steps, the newest first. */
export async function listPerformed(
  database: Queryable,
  filter: ExamFilter,
  site: SiteConfiguration,
  unscheduled: boolean,
) {
  const ofSteps = await stepCondition(database, filter, site);
  const microseconds = sql`(extract(epoch FROM m.created_at) * 1e6)::bigint`;
  const withoutOrder = sql`NOT EXISTS (SELECT FROM performances WHERE sop_instance_uid = m.sop_instance_uid)`;
  const rows = await database.query<PerformedRow & { position: number }>(sql`
    SELECT m.*, ${microseconds} AS position, (
      SELECT array_agg(DISTINCT order_id) FROM performances JOIN steps ON steps.id = step
      WHERE sop_instance_uid = m.sop_instance_uid) AS orders
    FROM performed_steps m
    WHERE ${performedCondition(filter, ofSteps)} AND ${unscheduled ? withoutOrder : sql`true`}
      AND coalesce(${microseconds} < ${filter.cursor}, true)
    ORDER BY m.created_at DESC LIMIT ${filter.limit}`);
  const listed = rows.map((row) => {
    const attributes = readStored(row.attributes);
    return {
      sopInstanceUid: row.sop_instance_uid,
      status: row.status,
      discontinuationReason: discontinuationReason(attributes) ?? null,
      callingAeTitle: row.calling_ae_title,
      modality: attributes.string(Tag.Modality) ?? '',
      patient: patientJson(namedPatient({ attributes, issuer: row.patient_issuer })),
      orderIds: row.orders ?? [],
      studyUids: studyUidsOf(attributes),
      series: performedSeries(attributes).map(({ seriesInstanceUid, sopInstanceUids }) => ({
        seriesUid: seriesInstanceUid,
        instances: sopInstanceUids.length,
      })),
      createdAt: row.created_at,
      changedAt: row.changed_at,
    };
  });
  return { listed, positions: rows.map(({ position }) => position) };
}
