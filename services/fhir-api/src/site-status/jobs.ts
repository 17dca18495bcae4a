import { OperationsServiceService as operations } from '@gantry/proto';
import type { ServiceContext } from '@gantry/runtime';
import { nextPage } from '@gantry/runtime';
import { serviceNames } from '@gantry/site';
import { z } from 'zod';
import { askEach, asNotFound } from './ask.ts';
import { documented, jobQuery } from './documentation.ts';

const jobPath = z.object({ service: z.enum(serviceNames), id: z.coerce.number().int().min(1) });

/** The jobs of all services, one service after the other. */
export function registerJobs({ http, grpc }: ServiceContext): void {
  http.get('/v1/operations/jobs', documented.jobs, async (request, reply) => {
    const {
      service,
      kind = '',
      state = '',
      subject = '',
      limit,
      cursor,
    } = jobQuery.parse(request.query);
    const [last = '', after = '0'] = cursor?.split('.') ?? [];
    const names: readonly string[] = serviceNames;
    const first = Math.max(0, names.indexOf(last));
    const asked = serviceNames.slice(first).filter((name) => name === (service ?? name));
    const { answers, unreachable } = await askEach(asked, (name) =>
      grpc.call(name, operations.listJobs, {
        kind,
        state,
        subject,
        limit,
        after: name === last ? Number(after) : 0,
      }),
    );
    const all = answers.flatMap((answer) =>
      answer.jobs.map((job) => ({ service: answer.service, ...job })),
    );
    const jobs = all.slice(0, limit);
    nextPage(reply, jobs, limit, (job) => `${job.service}.${job.id}`);
    return { jobs, unreachable };
  });

  const actions = [
    ['retry', documented.retryJob, operations.retryJob],
    ['cancel', documented.cancelJob, operations.cancelJob],
  ] as const;
  for (const [verb, options, method] of actions) {
    http.post(`/v1/operations/jobs/:service/:id/${verb}`, options, async (request, reply) => {
      const { service, id } = jobPath.parse(request.params);
      const reason = `${verb} job ${id} of ${service}`;
      Object.assign(request.audit, { kind: 'application-activity', action: 'E', reason });
      await grpc.call(service, method, { id }).catch(asNotFound);
      return reply.code(204).send();
    });
  }
}
