import { searchFhir } from '../api.ts';
import { alert, type Content, field, form, go, h, link, table, time, toned } from '../dom.ts';
import { type Patient, patientFacts, patientName } from '../shared-views.ts';
import {
  findSteps,
  findStudies,
  gatherer,
  imageCount,
  type Step,
  type Study,
} from './exam-records.ts';

interface Exam {
  patient: Patient;
  step?: Step;
  studies: Study[];
}

async function patientIdsNamed(name: string): Promise<string[]> {
  const words = name.split(/[\s,^]+/).filter(Boolean);
  const query = words.map((word) => `name=${encodeURIComponent(word.replace(/[\\$|]/g, '\\$&'))}`);
  type Found = { identifier?: { value?: string }[] };
  const patients = await searchFhir<Found>(`Patient?${query.join('&')}&_count=10`, {});
  return patients.flatMap(({ identifier = [] }) => identifier.flatMap(({ value }) => value ?? []));
}

/** An order with its studies is one exam; so is a study without an order. */
function examsOf(steps: Step[], found: Study[]): Exam[] {
  const studies = [...new Map(found.map((study) => [study.studyInstanceUid, study])).values()];
  const orders = new Map(steps.map((step) => [step.orderId, step]));
  const ordered = [...orders.values()].map((step) => ({
    patient: step.patient,
    step,
    studies: studies.filter((study) => study.orderId === step.orderId),
  }));
  const unscheduled = studies.filter((study) => !orders.has(study.orderId));
  return [
    ...ordered,
    ...unscheduled.map((study) => ({ patient: study.patient, studies: [study] })),
  ];
}

export async function examSearchPage({ q = '' }: Record<string, string>): Promise<Content> {
  const { gather, failures } = gatherer();
  const patientIds = q ? [...new Set([q, ...(await gather(patientIdsNamed(q)))])] : [];
  const steps = await gather(
    findSteps(q ? { accession: q } : { limit: '25' }),
    ...patientIds.map((patientId) => findSteps({ patientId })),
  );
  const studies = await gather(
    q && findStudies({ accessionNumber: q }),
    ...patientIds.map((patientId) => findStudies({ patientId })),
    ...(q ? [] : steps.map(({ orderId }) => findStudies({ orderId }))),
  );

  const label = 'Accession number, patient ID or name';
  const nothing = q ? 'No order or study matches. Check Messages and Attention.' : 'No orders yet.';
  return [
    h('h1', {}, 'Exams'),
    form('Search', field(label, 'q', { type: 'search', value: q, autofocus: '' }), (values) =>
      go('exams', values),
    ),
    [...failures].map(alert),
    h('h2', {}, q ? 'Results' : 'Latest orders'),
    table(examsOf(steps, studies), failures.size > 0 ? 'Nothing could be found.' : nothing, {
      Accession: ({ step, studies: [study] }) =>
        link(step?.accession || study?.accessionNumber || '(none)', 'exam', {
          order: step?.orderId,
          study: step ? undefined : study?.studyInstanceUid,
        }),
      Patient: ({ patient }) => [patientName(patient), ' ', toned('faint', patientFacts(patient))],
      Exam: ({ step, studies: [study] }) => step?.description || study?.description,
      Scheduled: ({ step }) => time(step?.start),
      State: ({ step }) => step?.status.toLowerCase() ?? 'unscheduled',
      Images: (exam) => imageCount(exam.studies),
    }),
  ];
}
