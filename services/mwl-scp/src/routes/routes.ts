import { type DataSet, DicomError, readDicom } from '@gantry/dicom';
import {
  activeTraceContext,
  HttpError,
  namedPatient,
  nextPage,
  numberCursor,
  OPERATIONS_READ,
  OPERATIONS_WRITE,
  pageLimit,
  patientResourceId,
  type ServiceContext,
} from '@gantry/runtime';
import { z } from 'zod';
import { applyOrders } from '../orders/apply-order.ts';
import { importedOrder } from '../orders/imported-order.ts';
import { recentQueries } from '../query/query-log.ts';
import { examFilter, listPerformed, listSteps, text } from './exams.ts';

const MAX_ITEM_BYTES = 16 * 1024 * 1024;

const performedFilter = examFilter.extend({ unscheduled: z.stringbool().default(false) });
const queryFilter = z.strictObject({
  callingAeTitle: text.optional(),
  limit: pageLimit(),
  cursor: numberCursor,
});

export function registerRoutes({ http, database, site }: ServiceContext): void {
  http.get('/worklist/v1/steps', OPERATIONS_READ, async (request, reply) => {
    const filter = examFilter.parse(request.query);
    const { listed: steps, positions } = await listSteps(database, filter, site.current);
    nextPage(reply, positions, filter.limit, Number);
    for (const { patient } of steps) request.audit.patientIds.add(patient.resourceId);
    return { steps };
  });

  http.get('/worklist/v1/performed-steps', OPERATIONS_READ, async (request, reply) => {
    const { unscheduled, ...filter } = performedFilter.parse(request.query);
    const { listed: performedSteps, positions } = await listPerformed(
      database,
      filter,
      site.current,
      unscheduled,
    );
    nextPage(reply, positions, filter.limit, Number);
    for (const { patient } of performedSteps) request.audit.patientIds.add(patient.resourceId);
    return { performedSteps };
  });

  http.get('/worklist/v1/queries', OPERATIONS_READ, async (request, reply) => {
    const filter = queryFilter.parse(request.query);
    const rows = await recentQueries(database, filter);
    nextPage(reply, rows, filter.limit, ({ id }) => id);
    return { queries: rows.map(({ entry }) => entry) };
  });

  http.addContentTypeParser(
    'application/dicom',
    { parseAs: 'buffer', bodyLimit: MAX_ITEM_BYTES },
    (_request, body, done) => done(null, body),
  );
  http.post('/worklist/v1/steps', OPERATIONS_WRITE, async (request, reply) => {
    const { spec } = site.current;
    const order = importedOrder(readItem(request.body), spec.issuerOfPatientId);
    request.audit.kind = 'import';
    request.audit.patientIds.add(patientResourceId(namedPatient(order.patient)));
    await database.transaction((transaction) =>
      applyOrders([{ event: order, trace: activeTraceContext() }], transaction, spec, {
        imported: true,
      }),
    );
    return reply.code(201).send({ orderId: order.orderId });
  });
}

function readItem(body: unknown): DataSet {
  if (!Buffer.isBuffer(body)) throw new HttpError(415, 'send a worklist file as application/dicom');
  try {
    return readDicom(body, { limits: { maxInflatedBytes: MAX_ITEM_BYTES } }).dataSet;
  } catch (cause) {
    throw cause instanceof DicomError ? new HttpError(400, cause.message, { cause }) : cause;
  }
}
