import { demographicsOf, identityOf } from '@gantry/identity';
import type { RequestAudit, ServiceContext } from '@gantry/runtime';
import {
  HttpError,
  nextPage,
  numberCursor,
  OPERATIONS_READ,
  OPERATIONS_WRITE,
  pageLimit,
  patientResourceId,
} from '@gantry/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { purgeNow } from '../changes/bin.ts';
import type { ChangeRequest, Requested } from '../changes/requests.ts';
import {
  deleteImages,
  editImages,
  moveImages,
  placeLegalHold,
  rejectImages,
  undo,
} from '../changes/requests.ts';
import { targetOf } from '../dicomweb/access.ts';
import { INSTANCE, SERIES, STUDY } from '../dicomweb/routes.ts';
import { editsOf } from '../filing/edits.ts';
import { titleNames } from '../filing/rejection-note.ts';
import type { ListedChange } from '../index/changes.ts';
import { listChanges } from '../index/changes.ts';
import type { Choice } from '../index/query/chosen.ts';
import type { WorklistClient } from '../worklist/client.ts';
import {
  act,
  describedPatient,
  patientIdentity,
  reason,
  storedUid,
  text,
  withId,
} from './fields.ts';

const BASE = '/archive/v1/changes';

const uids = z.array(storedUid).min(1).max(10_000).optional();
const choice = act.extend({
  studyInstanceUid: storedUid,
  seriesInstanceUids: uids,
  sopInstanceUids: uids,
});
const edit = act.extend({
  studyInstanceUid: storedUid,
  seriesInstanceUid: storedUid.optional(),
  set: z
    .record(z.string(), z.string().nullable())
    .refine((set) => Object.keys(set).length > 0, 'name an attribute'),
});
const rejection = choice.extend({ title: z.enum(titleNames).exclude(['retention-expired']) });
const filter = z.strictObject({
  kind: z.enum(['edit', 'move', 'release', 'dismiss', 'reject', 'delete', 'legal-hold']).optional(),
  studyInstanceUid: storedUid.optional(),
  patientId: text(256).optional(),
  inBin: z.stringbool().optional(),
  limit: pageLimit(),
  cursor: numberCursor,
});

function stateOf({ change, finished, emptied }: ListedChange) {
  if (change.kind === 'delete' && change.purgedAt) return emptied ? 'purged' : 'purging';
  if (change.undone) return finished ? 'undone' : 'undoing';
  return finished ? 'done' : 'running';
}

function present({ site }: ServiceContext, audit: RequestAudit, listed: ListedChange) {
  const { change, instances, waiting, hidden, notesWaitingFor } = listed;
  const { id, kind, at, studyInstanceUid, patient, undone } = change;
  const ruling = 'ruling' in change ? change.ruling : undefined;
  for (const one of [patient, ruling?.patient])
    if (one?.id) audit.patientIds.add(patientResourceId(one));
  const state = stateOf(listed);
  const binMs = site.current.spec.retention.binDays * 86_400_000;
  return {
    ...{ id, kind, state, at, by: change.agent.name, reason: change.reason },
    ...{
      studyInstanceUid,
      patient: { ...identityOf(patient), ...demographicsOf(patient) },
      instances,
      waiting,
      notesWaitingFor,
    },
    to: ruling && {
      patient: ruling.patient,
      studyInstanceUid: ruling.studyInstanceUid,
      accessionNumber: ruling.accessionNumber,
    },
    undone: undone && { at: undone.at, by: undone.agent.name, reason: undone.reason },
    ...(kind === 'edit' && {
      seriesInstanceUid: change.seriesInstanceUid,
      set: editsOf(change.changes),
    }),
    ...(kind === 'reject' && { title: change.title, noteUid: change.note?.sopInstanceUid, hidden }),
    ...(kind === 'delete' && { rule: change.rule, hidden }),
    ...(kind === 'delete' && state === 'done' && { inBinUntil: new Date(Date.parse(at) + binMs) }),
  };
}

export function registerChanges(context: ServiceContext, worklist: WorklistClient): void {
  const { http, database, site } = context;
  const issuer = () => site.current.spec.issuerOfPatientId;

  async function describe({ audit }: FastifyRequest, id: string) {
    const [listed] = await listChanges(database, { id, limit: 1 });
    if (!listed) throw new HttpError(404, `there is no change ${id}`);
    return present(context, audit, listed);
  }

  async function answer(reply: FastifyReply, { preview, change }: Requested) {
    const { request } = reply;
    for (const place of [preview.from, preview.to ?? []].flat()) {
      request.audit.patientIds.add(patientResourceId(place.patient));
      request.audit.entities.push({ type: 'study', id: place.studyInstanceUid });
    }
    return change
      ? reply.code(202).send({ ...(await describe(request, change.id)), preview })
      : { preview };
  }

  /** `make` gets the body, and who asks. */
  function route<Body extends z.infer<typeof act>>(
    name: string,
    schema: () => z.ZodType<Body>,
    make: (body: Body, request: ChangeRequest) => Promise<Requested>,
  ) {
    http.post(`${BASE}/${name}`, OPERATIONS_WRITE, async (request, reply) => {
      const body = schema().parse(request.body ?? {});
      return answer(reply, await make(body, { ...body, agent: request.audit.agent }));
    });
  }
  const chosen = ({ studyInstanceUid, seriesInstanceUids, sopInstanceUids }: Choice): Choice => ({
    studyInstanceUid,
    seriesInstanceUids,
    sopInstanceUids,
  });
  const move = () =>
    choice.extend({
      to: z.strictObject({
        patient: describedPatient(issuer()).optional(),
        studyInstanceUid: storedUid.optional(),
        accessionNumber: text(64).min(1).optional(),
      }),
    });

  route(
    'edit',
    () => edit,
    (body, request) => editImages(context, worklist, body, body.set, request),
  );
  route('move', move, (body, request) =>
    moveImages(context, worklist, chosen(body), body.to, request),
  );
  route(
    'reject',
    () => rejection,
    (body, request) => rejectImages(context, chosen(body), body.title, request),
  );
  route(
    'delete',
    () => choice,
    (body, request) => deleteImages(context, chosen(body), request),
  );

  http.post(`${BASE}/legal-hold`, OPERATIONS_WRITE, async (request, reply) => {
    const body = z
      .strictObject({
        reason,
        studyInstanceUid: storedUid.optional(),
        patient: patientIdentity(issuer()).optional(),
      })
      .parse(request.body ?? {});
    const { studyInstanceUid, patient } = body;
    const on = patient
      ? !studyInstanceUid && { patient }
      : studyInstanceUid && { studyInstanceUid };
    if (!on) throw new HttpError(400, 'give either studyInstanceUid or patient');
    const { id } = await placeLegalHold(context, on, { ...body, agent: request.audit.agent });
    return reply.code(202).send(await describe(request, id));
  });

  http.post(`${BASE}/:id/undo`, OPERATIONS_WRITE, async (request, reply) => {
    const { id } = withId.parse(request.params);
    const body = act.parse(request.body ?? {});
    await undo(context, id, { ...body, agent: request.audit.agent });
    return reply.code(body.dryRun ? 200 : 202).send(await describe(request, id));
  });

  http.post(`${BASE}/:id/purge`, OPERATIONS_WRITE, async (request, reply) => {
    const { id } = withId.parse(request.params);
    const body = z.strictObject({ reason }).parse(request.body ?? {});
    await purgeNow(context, id, { ...body, agent: request.audit.agent });
    return reply.code(202).send(await describe(request, id));
  });

  http.get(BASE, OPERATIONS_READ, async (request, reply) => {
    const wanted = filter.parse(request.query);
    const rows = await listChanges(database, wanted);
    nextPage(reply, rows, wanted.limit, ({ key }) => key);
    return { changes: rows.map((row) => present(context, request.audit, row)) };
  });

  http.get(`${BASE}/:id`, OPERATIONS_READ, (request) =>
    describe(request, withId.parse(request.params).id),
  );

  for (const path of [STUDY, SERIES, INSTANCE]) {
    http.delete(path, OPERATIONS_WRITE, async (request, reply) => {
      const { study = '', series, instance } = targetOf(request);
      const query = z
        .object({
          reason: reason.default('deleted over DICOMweb'),
          dryRun: z.stringbool().optional(),
        })
        .strict()
        .parse(request.query);
      const target = {
        studyInstanceUid: study,
        seriesInstanceUids: series ? [series] : undefined,
        sopInstanceUids: instance ? [instance] : undefined,
      };
      return answer(
        reply,
        await deleteImages(context, target, { ...query, agent: request.audit.agent }),
      );
    });
  }
}
