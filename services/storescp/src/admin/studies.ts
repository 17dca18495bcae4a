import {
  HttpError,
  loadPatients,
  nextPage,
  numberCursor,
  OPERATIONS_READ,
  pageLimit,
  patientResourceId,
  type RequestAudit,
  type ServiceContext,
  traceIdOf,
} from '@gantry/runtime';
import { z } from 'zod';
import type { StudyProgress } from '../index/query/progress.ts';
import { studyProgress } from '../index/query/progress.ts';

const value = z
  .string()
  .min(1)
  .max(256)
  .regex(/^[^\0]*$/)
  .optional();

const search = z
  .strictObject({
    accessionNumber: value,
    patientId: value,
    orderId: value,
    limit: pageLimit(50, 200),
    cursor: numberCursor,
  })
  .refine((query) => query.accessionNumber ?? query.patientId ?? query.orderId, {
    path: ['query'],
    error: 'give accessionNumber, patientId or orderId',
  });

/** How far each study has come: received, announced, committed, signed. */
export function registerProgress({ http, database, site }: ServiceContext): void {
  const present = (audit: RequestAudit, { traceparent, key: _key, ...study }: StudyProgress) => {
    audit.patientIds.add(study.patientResourceId);
    audit.entities.push({ type: 'study', id: study.studyInstanceUid });
    return { ...study, traceId: traceIdOf({ traceparent }) };
  };

  http.get('/archive/v1/studies', OPERATIONS_READ, async (request, reply) => {
    const filter = search.parse(request.query);
    const { patientId } = filter;
    const patients = await loadPatients(database, site.current.spec, patientId ? [patientId] : []);
    const holders = patients
      .withId(patientId ?? '')
      .map(({ identity }) => patientResourceId(identity));
    const found = await studyProgress(database, { ...filter, holders });
    nextPage(reply, found, filter.limit, ({ key }) => key);
    return { studies: found.map((study) => present(request.audit, study)) };
  });

  http.get('/archive/v1/studies/:uid', OPERATIONS_READ, async (request) => {
    const { uid } = z.object({ uid: value.unwrap() }).parse(request.params);
    const [found] = await studyProgress(database, { uid, limit: 1 });
    if (!found)
      throw new HttpError(404, 'the archive shows no such study; it may be in quarantine');
    return present(request.audit, found);
  });
}
