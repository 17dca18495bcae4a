import {
  HttpError,
  type Loop,
  OPERATIONS_READ,
  OPERATIONS_WRITE,
  type ServiceContext,
  type Sql,
  sql,
} from '@gantry/runtime';
import { aeTitle, uid } from '@gantry/site';
import { z } from 'zod';
import { surveyFor } from '../dicomweb/access.ts';
import { tables } from '../query/levels.ts';
import { destinationOf } from '../retrieve/sending.ts';

const filter = z.strictObject({
  destination: aeTitle.optional(),
  studyInstanceUid: uid.optional(),
  state: z.enum(['pending', 'failed']).optional(),
});

const listing = filter.extend({
  limit: z.coerce.number().int().min(1).max(1000).default(100),
  after: z.coerce.number().int().min(0).default(0),
});

const stateOfForward = sql`CASE WHEN f.attempt_at IS NULL THEN 'failed' ELSE 'pending' END`;

function chosen({ destination, studyInstanceUid, state }: z.infer<typeof filter>): Sql {
  return sql`
    ${tables.IMAGE} JOIN forwards f ON f.instance_key = i.key
    WHERE f.destination = coalesce(${destination}, f.destination)
      AND st.uid = coalesce(${studyInstanceUid}, st.uid)
      AND ${stateOfForward} = coalesce(${state}, ${stateOfForward})`;
}

export function registerForwardingRoutes(context: ServiceContext, loop: Loop): void {
  const { http, database } = context;

  http.get('/archive/v1/forwards', OPERATIONS_READ, async (request) => {
    const query = listing.parse(request.query);
    const forwards = await database.query<{ id: number }>(sql`
      SELECT min(f.key) AS id, f.destination,
             st.uid AS "studyInstanceUid", st.accession_number AS "accessionNumber",
             ${stateOfForward} AS state, count(*) AS instances, max(f.attempts) AS attempts,
             max(f.error) AS error, min(f.queued_at) AS "queuedAt",
             min(f.attempt_at) AS "nextAttemptAt"
      FROM ${chosen(query)}
      GROUP BY f.destination, st.key, state
      HAVING min(f.key) > ${query.after}
      ORDER BY id LIMIT ${query.limit}`);
    return { forwards, after: forwards.length === query.limit ? forwards.at(-1)?.id : undefined };
  });

  http.post('/archive/v1/forwards', OPERATIONS_WRITE, async (request, reply) => {
    const { destination, studyInstanceUid } = z
      .strictObject({ destination: aeTitle, studyInstanceUid: uid })
      .parse(request.body);
    if (!destinationOf(context, destination)) {
      throw new HttpError(422, `no ModalityAE has the AE title ${destination} and an address`);
    }
    await surveyFor(context, request, { study: studyInstanceUid });
    const queued = await database.query(sql`
      INSERT INTO forwards (instance_key, destination, by_hand)
      SELECT i.key, ${destination}, true FROM ${tables.IMAGE} WHERE st.uid = ${studyInstanceUid}
      RETURNING 1`);
    request.audit.reason = `forward to ${destination}`;
    loop.wake();
    return reply.code(202).send({ instances: queued.length });
  });

  http.post('/archive/v1/forwards/retry', OPERATIONS_WRITE, async (request) => {
    const wanted = filter.parse(request.body ?? {});
    // A pending forward without an error is on its way, or waits for its rule's delay.
    const retried = await database.query(sql`
      UPDATE forwards SET attempt_at = now(), attempts = 0, by_hand = true
      WHERE key IN (SELECT f.key FROM ${chosen(wanted)} AND f.error <> '')
      RETURNING 1`);
    request.audit.action = 'U';
    request.audit.reason = `retry ${JSON.stringify(wanted)}`;
    loop.wake();
    return { instances: retried.length };
  });

  http.post('/archive/v1/forwards/discard', OPERATIONS_WRITE, async (request) => {
    const wanted = filter.required({ destination: true }).parse(request.body);
    const discarded = await database.query(sql`
      DELETE FROM forwards WHERE key IN (SELECT f.key FROM ${chosen({ state: 'failed', ...wanted })})
      RETURNING 1`);
    request.audit.action = 'D';
    request.audit.reason = `discard ${JSON.stringify(wanted)}`;
    return { instances: discarded.length };
  });
}
