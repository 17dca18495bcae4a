import { type Identity, patientResourceId } from '@gantry/identity';
import {
  HttpError,
  nextPage,
  OPERATIONS_READ,
  OPERATIONS_WRITE,
  pageLimit,
  type ServiceContext,
  sql,
} from '@gantry/runtime';
import { authoritiesOf } from '@gantry/site';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import {
  confirm,
  loadPatient,
  loadReview,
  move,
  patientIdsOfReview,
  reassign,
  undoMerge,
} from '../feed/patients/decisions.ts';
import { membersOf } from '../feed/patients/links.ts';
import { despiteCollisions } from '../receive/apply.ts';
import { type Entry, idOf, type Review } from '../records/entry.ts';
import { saveChanges } from '../records/events.ts';
import {
  demographicsIn,
  findPatients,
  loadRelatives,
  patientAt,
  patientKey,
  recordOf,
} from '../records/patients.ts';
import { Records } from '../records/records.ts';
import { closeReview, OPEN_REVIEWS } from '../records/reviews.ts';
import { storedRecords } from '../records/store.ts';

const BASE = '/messaging/v1';

const text = (max: number) =>
  z
    .string()
    .max(max)
    .regex(/^\P{Cc}*$/u, 'must be plain text');
const byId = z.object({ id: text(64) });
const comment = z.strictObject({ comment: text(1024).min(1) });
const namedId = z.strictObject({ id: text(64).min(1), issuer: text(64).optional() });
const page = z.strictObject({
  after: text(64).default(''),
  limit: pageLimit(),
  cursor: text(64).optional(),
});

const time = (at: number | undefined) => (at ? new Date(at) : null);

function describePatient(records: Records, identity: Identity) {
  const { attributes } = patientAt(records, identity).patient;
  return { ...identity, ...demographicsIn(attributes), resourceId: patientResourceId(identity) };
}

function describeRecord({ key, owner, resource }: Entry) {
  const identifiers =
    resource && 'identifier' in resource ? [resource.identifier ?? []].flat() : [];
  return {
    reference: key,
    patient: owner,
    numbers: identifiers.flatMap(({ value }) => value ?? []),
  };
}

async function describeReview(records: Records, key: string, review: Review) {
  await loadRelatives(records, [review.patient, review.other].map(patientKey));
  const keys = review.records ?? [];
  await records.load(keys);
  const listed = review.records
    ? keys.flatMap((one) => records.peek(one) ?? [])
    : await records.ownedBy(patientResourceId(review.other));
  return {
    id: idOf(key),
    kind: review.kind,
    at: time(review.at),
    patient: describePatient(records, review.patient),
    other: describePatient(records, review.other),
    records: listed
      .filter(({ resource }) => resource?.resourceType !== 'Observation')
      .map(describeRecord),
  };
}

export function addPatientRoutes({ http, database, site, meter }: ServiceContext): void {
  const description = 'Doubts about who a patient is that wait for a person.';
  meter.createGauge('gantry_patient_reviews', { description }, async (observe) => {
    const [row] = await database.query<{ count: number }>(sql`
      SELECT count(*) FROM records WHERE owner = ${OPEN_REVIEWS}`);
    observe(row?.count ?? 0);
  });

  const reading = <Result>(work: (records: Records) => Promise<Result>) =>
    database.transaction((transaction) => work(new Records(storedRecords(transaction))));

  /** Commits a decision together with its audit event. `work` returns the patients concerned. */
  async function decide(
    request: FastifyRequest,
    action: string,
    why: string,
    work: (records: Records) => Promise<string[]>,
  ) {
    const patients = await despiteCollisions(() =>
      database.transaction(async (transaction) => {
        const records = new Records(storedRecords(transaction));
        const patientIds = await work(records);
        saveChanges(records, transaction);
        transaction.audit({
          kind: 'patient-record',
          action: 'U',
          reason: `${action}: ${why}`,
          agent: request.audit.agent,
          patientIds,
        });
        return patientIds;
      }),
    );
    for (const id of patients) request.audit.patientIds.add(id);
    return { patients };
  }

  async function find(
    records: Records,
    { id, issuer = site.current.spec.issuerOfPatientId }: z.infer<typeof namedId>,
  ) {
    const patients = await findPatients(
      records,
      [{ id, issuer }],
      authoritiesOf(site.current.spec),
    );
    return patients.find({ id, issuer });
  }

  http.get(`${BASE}/patients`, OPERATIONS_READ, (request) =>
    reading(async (records) => {
      const person = await find(records, namedId.parse(request.query));
      if (!person) return { patients: [] };
      request.audit.patientIds.add(patientResourceId(person.identity));
      const members = membersOf(records, person.identity);
      const patient = {
        ...describePatient(records, members[0]?.patient.identity ?? person.identity),
        otherIds: members.flatMap((member) => recordOf(member, 0).otherIds),
        history: person.history,
        merged: members.slice(1).map(({ patient: { identity, merge } }) => ({
          ...describePatient(records, identity),
          into: merge?.into,
          at: time(merge?.at),
        })),
      };
      return { patients: [patient] };
    }),
  );

  http.post(`${BASE}/patients/:id/unmerge`, OPERATIONS_WRITE, (request) => {
    const { id } = byId.parse(request.params);
    return decide(
      request,
      'a merge was undone',
      comment.parse(request.body ?? {}).comment,
      async (records) => [
        id,
        patientResourceId(await undoMerge(records, await loadPatient(records, id))),
      ],
    );
  });

  http.get(`${BASE}/reviews`, OPERATIONS_READ, async (request, reply) => {
    const { after, cursor = after, limit } = page.parse(request.query);
    const rows = await database.query<{ entry: Entry }>(sql`
      SELECT entry FROM records WHERE owner = ${OPEN_REVIEWS} AND key > ${`Review/${cursor}`}
      ORDER BY key LIMIT ${limit}`);
    const reviews = [];
    for (const {
      entry: { key, review },
    } of rows) {
      if (!review) continue;
      for (const id of patientIdsOfReview(review)) request.audit.patientIds.add(id);
      reviews.push(await reading((records) => describeReview(records, key, review)));
    }
    return { reviews, after: nextPage(reply, reviews, limit, ({ id }) => id) };
  });

  function onReview<Body extends z.infer<typeof comment>>(
    verb: string,
    action: string,
    schema: z.ZodType<Body>,
    work: (records: Records, review: Review, body: Body, id: string) => Promise<void>,
  ) {
    http.post(`${BASE}/reviews/:id/${verb}`, OPERATIONS_WRITE, (request) => {
      const { id } = byId.parse(request.params);
      const body = schema.parse(request.body ?? {});
      return decide(request, action, body.comment, async (records) => {
        const review = await loadReview(records, id);
        await work(records, review, body, id);
        const changed = records.changes().filter(({ entry }) => entry.patient);
        return [
          ...new Set([
            ...patientIdsOfReview(review),
            ...changed.map(({ entry }) => idOf(entry.key)),
          ]),
        ];
      });
    });
  }

  onReview('confirm', 'confirmed as one person', comment, confirm);
  onReview(
    'reassign',
    'found to be another patient',
    comment.extend({ patient: namedId }),
    async (records, review, body) => {
      const person = await find(records, body.patient);
      if (!person)
        throw new HttpError(422, 'the HL7 feed has named no such patient: check the issuer');
      await reassign(records, review, person.identity);
    },
  );
  onReview(
    'move',
    'moved after an undone merge',
    comment.extend({ records: z.array(text(128)).min(1).max(1000) }),
    (records, review, body, id) => move(records, id, review, body.records),
  );
  onReview('dismiss', 'a review was dismissed', comment, (records, _review, _body, id) =>
    closeReview(records, `Review/${id}`),
  );
}
