import { get, post, searchFhir } from '../api.ts';
import { type Content, count, form, h, table, time, toned } from '../dom.ts';
import { type Patient, patientName } from '../shared-views.ts';
import { choices, described, moreFollow, patientFields, why } from './decisions.ts';

interface Review {
  id: string;
  kind: 'two-people' | 'undone-merge';
  at: string | null;
  patient: Patient & { resourceId: string };
  other: Patient;
  records: { reference: string; patient: string; numbers: string[] }[];
}

const nouns: Record<string, string> = {
  ServiceRequest: 'Order',
  DiagnosticReport: 'Report',
  Encounter: 'Visit',
};

function recordName({ reference, numbers }: { reference: string; numbers: string[] }): string {
  const [type = ''] = reference.split('/');
  return `${nouns[type] ?? type} ${[...new Set(numbers)].join(', ')}`.trim();
}

const decide = ({ id }: Review, verb: string, body: object) =>
  post(`messaging/v1/reviews/${id}/${verb}`, body);

const recordList = ({ records }: Review) =>
  h(
    'ul',
    {},
    records.map((record) => h('li', {}, recordName(record))),
  );

const dismissal = (review: Review, done: (outcome: string) => undefined) =>
  form('Dismiss', why(), (body) => decide(review, 'dismiss', body).then(() => done('Dismissed.')));

function twoPeople(review: Review): Content {
  const { patient, other } = review;
  const aside = described({ ...other, issuer: patient.issuer });
  return [
    h('p', {}, toned('bad', 'Two people under one ID'), ' · ', time(review.at)),
    h('p', {}, `The ID is now of: ${described(patient)}.`),
    h('p', {}, `Set aside, with any images held: ${aside}.`),
    recordList(review),
    choices((done) => ({
      'They are one person': form('Confirm', why(), (body) =>
        decide(review, 'confirm', body).then(() => done('Confirmed as one person.')),
      ),
      [`${patientName(other)} has another ID`]: form(
        'Reassign',
        [patientFields(), why()],
        ({ id, issuer, comment }) =>
          decide(review, 'reassign', { comment, patient: { id, issuer } }).then(() =>
            done(`Given to ${id}.`),
          ),
      ),
      'Leave them set aside, and off this list': dismissal(review, done),
    })),
  ];
}

function undoneMerge(review: Review): Content {
  const { patient, other, records } = review;
  const boxes = records.map((record) => {
    const now = record.patient === patient.resourceId ? patient : other;
    const box = h('input', { type: 'checkbox', name: record.reference });
    return h('label', { class: 'tick' }, box, `${recordName(record)}, now under ID ${now.id}`);
  });
  return [
    h('p', {}, toned('warn', 'An undone merge'), ' · ', time(review.at)),
    h('p', {}, `${described(patient)} and ${described(other)} are two patients again.`),
    h('p', {}, 'These came while they were one, and may be of either:'),
    recordList(review),
    choices((done) => ({
      'Some are of the other patient': form(
        'Move',
        [boxes, why()],
        async ({ comment, ...ticked }) => {
          const moved = Object.keys(ticked);
          if (moved.length === 0) throw new Error('Tick those that are to move.');
          await decide(review, 'move', { comment, records: moved });
          return done(`${count(moved.length, 'record')} moved.`);
        },
      ),
      'All are where they belong': dismissal(review, done),
    })),
  ];
}

export async function reviews(): Promise<Content> {
  const { reviews, after } = await get<{ reviews: Review[]; after?: string }>(
    'messaging/v1/reviews',
  );
  if (reviews.length === 0) return h('p', { class: 'faint' }, 'No patient is in doubt.');
  const entry = (review: Review) =>
    h('div', { class: 'case' }, (review.kind === 'two-people' ? twoPeople : undoneMerge)(review));
  return [reviews.map(entry), after && moreFollow()];
}

const CONFLICT = 'urn:gantry:conflict';
const MAX_CONFLICTS = 100;

interface Tagged {
  resourceType: string;
  id: string;
  meta: { lastUpdated: string; tag: { system?: string; display?: string }[] };
  identifier?: { value?: string }[];
}

/** They leave the list when their sender corrects them, or when the study moves. */
export async function conflicts(): Promise<Content> {
  const parameters = { _tag: `${CONFLICT}|`, _sort: '-_lastUpdated', _count: MAX_CONFLICTS };
  const found = await Promise.all(
    ['DiagnosticReport', 'Patient'].map((type) => searchFhir<Tagged>(type, parameters)),
  );
  const rows = table(found.flat(), 'No report or FHIR Patient is in conflict.', {
    Since: ({ meta }) => time(meta.lastUpdated),
    What: ({ resourceType, id, identifier = [] }) =>
      recordName({ reference: resourceType, numbers: identifier.map(({ value }) => value ?? id) }),
    Conflict: ({ meta }) =>
      meta.tag.flatMap(({ system, display }) => (system === CONFLICT ? `${display}. ` : [])),
    Resource: ({ resourceType, id }) => h('code', {}, `${resourceType}/${id}`),
  });
  return [rows, found.some(({ length }) => length === MAX_CONFLICTS) && moreFollow()];
}
