import {
  HttpError,
  nextPage,
  numberCursor,
  OPERATIONS_READ,
  OPERATIONS_WRITE,
  pageLimit,
  stateOf,
} from '@gantry/runtime';
import { modalityList, retrieveBy } from '@gantry/site';
import { z } from 'zod';
import type { PullSummary } from '../index/pulls.ts';
import { forgetPull, listPulls, pulledStudies, startPull } from '../index/pulls.ts';
import { noSuchArchive, openArchive } from '../pull/pull.ts';
import type { Ingest } from '../store/ingest.ts';
import { text, withId } from './fields.ts';

const BASE = '/archive/v1/pulls';
const TIME = '([01]\\d|2[0-3]):[0-5]\\d';

const pullRequest = z
  .strictObject({
    from: text(253).min(1),
    by: retrieveBy.default('Move'),
    since: z.iso.date('must be a date, such as 2020-01-31'),
    until: z.iso.date('must be a date, such as 2020-01-31'),
    modalities: modalityList,
    imagesPerSecond: z.number().min(0.1).optional(),
    hours: z
      .string()
      .regex(new RegExp(`^${TIME}-${TIME}$`), 'must be like 22:00-06:00')
      .optional(),
  })
  .refine(({ since, until }) => since <= until, {
    path: ['until'],
    error: 'must not be before since',
  });
const report = z.strictObject({
  differing: z.stringbool().default(false),
  limit: pageLimit(),
  cursor: text(256).default(''),
});

function present({ key: _key, request: { priors, ...request }, cancelled, ...pull }: PullSummary) {
  const state = pull.finishedAt
    ? 'finished'
    : cancelled
      ? 'cancelled'
      : pull.error
        ? 'retrying'
        : 'running';
  return { ...pull, ...request, state, prefetchRule: priors?.rule };
}

export function registerPulls(ingest: Ingest): void {
  const { http, database, draining } = ingest.context;

  async function describe(id: string) {
    const [pull] = await listPulls(database, { id, limit: 1 });
    if (!pull) throw new HttpError(404, `there is no pull ${id}`);
    return present(pull);
  }

  http.post(BASE, OPERATIONS_WRITE, async (request, reply) => {
    const wanted = pullRequest.parse(request.body ?? {});
    const { from, since, until, modalities } = wanted;
    if (!openArchive(ingest, wanted, draining)) throw new HttpError(422, noSuchArchive(from));
    const id = stateOf(from, since, until, modalities);
    await database.transaction((transaction) => startPull(transaction, id, wanted));
    Object.assign(request.audit, {
      kind: 'import',
      reason: `pull ${since} to ${until} from ${from}`,
    });
    return reply.code(202).send(await describe(id));
  });

  http.get(BASE, OPERATIONS_READ, async (request, reply) => {
    const page = z.strictObject({ limit: pageLimit(), cursor: numberCursor }).parse(request.query);
    const pulls = await listPulls(database, page);
    nextPage(reply, pulls, page.limit, ({ key }) => key);
    return { pulls: pulls.map(present) };
  });

  http.get(`${BASE}/:id`, OPERATIONS_READ, (request) => describe(withId.parse(request.params).id));

  http.get(`${BASE}/:id/studies`, OPERATIONS_READ, async (request, reply) => {
    const { id } = await describe(withId.parse(request.params).id);
    const page = report.parse(request.query);
    const studies = await pulledStudies(database, id, page);
    nextPage(reply, studies, page.limit, ({ studyInstanceUid }) => studyInstanceUid);
    return { studies };
  });

  http.delete(`${BASE}/:id`, OPERATIONS_WRITE, async (request, reply) => {
    const { id } = withId.parse(request.params);
    if (!(await forgetPull(database, id))) throw new HttpError(404, `there is no pull ${id}`);
    return reply.code(204).send();
  });
}
