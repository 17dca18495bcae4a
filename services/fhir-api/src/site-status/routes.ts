import { OperationsServiceService as operations } from '@gantry/proto';
import { HttpError, type ServiceContext, traceIdOf } from '@gantry/runtime';
import { serviceNames } from '@gantry/site';
import { z } from 'zod';
import { askEach, asNotFound } from './ask.ts';
import { describeDevices } from './devices.ts';
import { deviceQuery, documented } from './documentation.ts';

const dicomServices = ['mwl-scp', 'storescp'] as const;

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
        .catch(asNotFound);
      if (error) throw new HttpError(422, `the event still cannot be applied: ${error}`);
      return reply.code(204).send();
    },
  );
}
