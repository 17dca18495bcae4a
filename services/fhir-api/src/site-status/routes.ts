import { OperationsServiceService as operations } from '@gantry/proto';
import {
  GrpcError,
  HttpError,
  isGrpcOutage,
  type ServiceContext,
  traceIdOf,
} from '@gantry/runtime';
import { type ServiceName, serviceNames } from '@gantry/site';
import { status } from '@grpc/grpc-js';
import { z } from 'zod';
import { describeDevices } from './devices.ts';
import { deviceQuery, documented } from './documentation.ts';

const dicomServices = ['mwl-scp', 'storescp'] as const;

/** The answers of the services that are up, and the names of the others. */
async function askEach<Answer>(
  services: readonly ServiceName[],
  ask: (service: ServiceName) => Promise<Answer>,
) {
  const unreachable: ServiceName[] = [];
  const asked = services.map(async (service) => {
    try {
      return [{ ...(await ask(service)), service }];
    } catch (error) {
      if (!isGrpcOutage(error)) throw error;
      unreachable.push(service);
      return [];
    }
  });
  return { answers: (await Promise.all(asked)).flat(), unreachable };
}

/** What the other services tell over gRPC, for the console and for scripts. */
export function registerSiteStatus({ http, grpc, site }: ServiceContext): void {
  http.get('/v1/operations/site', documented.site, async () => {
    const { name, version, spec } = site.current;
    return { name, configurationVersion: version, traceUrl: spec.telemetry.traceUrl };
  });

  http.get('/v1/operations/devices', documented.devices, async () => {
    const { answers, unreachable } = await askEach(dicomServices, (service) =>
      grpc.call(service, operations.getStatus, {}),
    );
    const reports = answers.flatMap((answer) => answer.devices);
    return { devices: describeDevices(site.current, reports), unreachable };
  });

  http.get('/v1/operations/device-history', documented.deviceHistory, async (request) => {
    const query = deviceQuery.parse(request.query);
    const { answers, unreachable } = await askEach(dicomServices, (service) =>
      grpc.call(service, operations.getDeviceHistory, query),
    );
    const load = answers.flatMap(({ service, load }) =>
      load.map((entry) => ({ service, ...entry })),
    );
    const refusals = answers.flatMap((answer) => answer.refusals);
    return { load, refusals: refusals.sort((a, b) => Number(b.at) - Number(a.at)), unreachable };
  });

  http.get('/v1/operations/parked-events', documented.parkedEvents, async () => {
    const { answers, unreachable } = await askEach(serviceNames, (service) =>
      grpc.call(service, operations.listParkedEvents, {}),
    );
    const events = answers.flatMap(({ service, events }) =>
      events.map(({ traceparent, ...event }) => ({
        service,
        ...event,
        traceId: traceIdOf({ traceparent }),
      })),
    );
    return { events, unreachable };
  });

  http.post(
    '/v1/operations/parked-events/:service/:id/replay',
    documented.replay,
    async (request, reply) => {
      const path = z.object({ service: z.enum(serviceNames), id: z.uuid() });
      const { service, id } = path.parse(request.params);
      Object.assign(request.audit, { kind: 'application-activity', action: 'E' });
      const { error } = await grpc
        .call(service, operations.replayParkedEvent, { id }, { deadlineMs: 30_000 })
        .catch((cause) => {
          const gone = cause instanceof GrpcError && cause.code === status.NOT_FOUND;
          throw gone ? new HttpError(404, cause.message, { cause }) : cause;
        });
      if (error) throw new HttpError(422, `the event still cannot be applied: ${error}`);
      return reply.code(204).send();
    },
  );
}
