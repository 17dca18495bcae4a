import {
  HttpError,
  nextPage,
  numberCursor,
  OPERATIONS_READ,
  OPERATIONS_WRITE,
  pageLimit,
  type ServiceContext,
} from '@gantry/runtime';
import { aeTitle, objectName, uid } from '@gantry/site';
import { z } from 'zod';
import { projectNamed } from '../deliver/copies.ts';
import { destinationOf, noSuchDestination } from '../deliver/sending.ts';
import { selectionFor } from '../dicomweb/access.ts';
import { discardForwards, forwardStudy, listForwards, retryForwards } from '../index/forwards.ts';

const filter = z.strictObject({
  destination: aeTitle.optional(),
  studyInstanceUid: uid.optional(),
  state: z.enum(['pending', 'failed']).optional(),
});

const listing = filter.extend({
  limit: pageLimit(),
  cursor: numberCursor,
  after: numberCursor,
});

export function registerForwardingRoutes(context: ServiceContext): void {
  const { http, database } = context;

  http.get('/archive/v1/forwards', OPERATIONS_READ, async (request, reply) => {
    const { after = 0, cursor = after, limit, ...wanted } = listing.parse(request.query);
    const forwards = await listForwards(database, wanted, cursor, limit);
    return { forwards, after: nextPage(reply, forwards, limit, ({ id }) => id) };
  });

  http.post('/archive/v1/forwards', OPERATIONS_WRITE, async (request, reply) => {
    const { destination, studyInstanceUid, deidentify } = z
      .strictObject({
        destination: aeTitle,
        studyInstanceUid: uid,
        deidentify: objectName.optional(),
      })
      .parse(request.body);
    if (!destinationOf(context, destination)) {
      throw new HttpError(422, noSuchDestination(destination));
    }
    // A destination that a rule de-identifies for never gets a name by hand.
    const rule = context.site.current.spec.forwarding.find(
      (one) => one.destination === destination && one.deidentify,
    );
    const project = deidentify ?? rule?.deidentify ?? '';
    if (project && !(await projectNamed(context, project)))
      throw new HttpError(422, `spec.deidentification has no project named ${project}`);
    await selectionFor(context, request, { study: studyInstanceUid });
    const instances = await database.transaction((transaction) =>
      forwardStudy(transaction, studyInstanceUid, { destination, project }),
    );
    request.audit.reason = `forward to ${destination}${project && `, de-identified for ${project}`}`;
    return reply.code(202).send({ instances });
  });

  http.post('/archive/v1/forwards/retry', OPERATIONS_WRITE, async (request) => {
    const wanted = filter.parse(request.body ?? {});
    const instances = await database.transaction((transaction) =>
      retryForwards(transaction, wanted),
    );
    request.audit.action = 'U';
    request.audit.reason = `retry ${JSON.stringify(wanted)}`;
    return { instances };
  });

  http.post('/archive/v1/forwards/discard', OPERATIONS_WRITE, async (request) => {
    const wanted = filter.required({ destination: true }).parse(request.body);
    const instances = await discardForwards(database, { state: 'failed', ...wanted });
    request.audit.action = 'D';
    request.audit.reason = `discard ${JSON.stringify(wanted)}`;
    return { instances };
  });
}
