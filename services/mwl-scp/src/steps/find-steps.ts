import type { MatchOrderRequest, MatchOrderResponse, PatientIdentity } from '@gantry/proto';
import { eventPatient, loadPatients, preferring, type Queryable, sql } from '@gantry/runtime';
import type { HospitalSiteSpec } from '@gantry/site';
import { withoutNul } from './attributes.ts';
import { SELECT_STORED_STEPS, type StoredStep } from './stored-step.ts';

export interface StudyReference {
  studyUid: string;
  accession: string;
  patient: PatientIdentity | undefined;
}

/**
 * The steps of a study: by its UID, else by its accession number. Those of the named patient are
 * preferred, and `samePatient` tells whether there were any.
 */
export async function findSteps(
  database: Queryable,
  site: HospitalSiteSpec,
  study: StudyReference,
) {
  const studyUid = withoutNul(study.studyUid);
  const accession = withoutNul(study.accession);
  const found = await database.query<StoredStep>(sql`
    ${SELECT_STORED_STEPS}
    WHERE s.study_uid = nullif(${studyUid}, '') OR s.accession = nullif(${accession}, '')
    ORDER BY s.start, s.id`);
  if (found.length === 0) return { steps: [], samePatient: false, byUid: false };
  const candidates = preferring(found, (step) => step.study_uid === studyUid);
  const { id = '', issuer = '' } = study.patient ?? {};
  const patients = await loadPatients(database, site, [id]);
  const named = { id: withoutNul(id), issuer: withoutNul(issuer) };
  const isNamed = (patient: PatientIdentity) => patients.isNamed(patient, named);
  const steps = preferring(candidates, (step) => isNamed(step.patient.identity));
  return {
    steps: preferring(steps, (step) => step.status !== 'CANCELED'),
    samePatient: steps.some((step) => isNamed(step.patient.identity)),
    byUid: steps.some((step) => step.study_uid === studyUid),
  };
}

/** An order of another patient is returned too, for the caller to see the conflict. */
export async function matchOrder(
  database: Queryable,
  site: HospitalSiteSpec,
  request: MatchOrderRequest,
): Promise<MatchOrderResponse> {
  const { studyInstanceUid: studyUid, accessionNumber: accession, patient } = request;
  const { steps, byUid } = await findSteps(database, site, { studyUid, accession, patient });
  const [step] = preferring(steps, (it) => it.accession === accession);
  const patients = new Set(steps.map((it) => JSON.stringify(it.patient.identity)));
  if (!step || (patients.size > 1 && !byUid)) return { order: undefined };
  return {
    order: {
      orderId: step.imported ? '' : step.order_id,
      patient: step.patient,
      encounterId: step.encounter_id,
      studyInstanceUid: step.study_uid,
      accessionNumber: step.accession,
      traceparent: step.traceparent,
      tracestate: step.tracestate,
      version: step.version,
      cameWith: step.ordered ? eventPatient(step.ordered, step.ordered) : undefined,
      cancelled: step.status === 'CANCELED',
      importedId: step.imported ? step.order_id : '',
    },
  };
}
