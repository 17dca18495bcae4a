import type { ServiceContext } from '@gantry/runtime';
import { HttpError, OPERATIONS_READ, OPERATIONS_WRITE, patientResourceId } from '@gantry/runtime';
import { requestErasure } from '../erase/request.ts';
import { findErasure } from '../index/erasures.ts';
import { act, patientIdentity, withId } from './fields.ts';

const BASE = '/archive/v1/erasures';

export function registerErasures(context: ServiceContext): void {
  const { http, database, site } = context;

  async function describe(id: string) {
    const found = await findErasure(database, id);
    if (!found) throw new HttpError(404, `there is no erasure ${id}`);
    const { erasure, ...rest } = found;
    return {
      id,
      state: found.finishedAt ? 'finished' : 'running',
      by: erasure.agent.name,
      reason: erasure.reason,
      ...rest,
    };
  }

  http.post(BASE, OPERATIONS_WRITE, async (request, reply) => {
    const body = act
      .extend({ patient: patientIdentity(site.current.spec.issuerOfPatientId) })
      .parse(request.body ?? {});
    const { id, preview } = await requestErasure(context, body.patient, {
      ...body,
      agent: request.audit.agent,
    });
    request.audit.patientIds.add(patientResourceId(preview.patient));
    return id ? reply.code(202).send({ ...(await describe(id)), preview }) : { preview };
  });

  http.get(`${BASE}/:id`, OPERATIONS_READ, (request) => describe(withId.parse(request.params).id));
}
