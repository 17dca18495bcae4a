import {
  type AccessRule,
  jobStates,
  OPERATIONS_READ,
  OPERATIONS_WRITE,
  pageLimit,
} from '@gantry/runtime';
import { serviceNames } from '@gantry/site';
import { z } from 'zod';
import type { RouteDocumentation } from '../hospital/openapi.ts';

const text = z.string();
const instant = z.iso.datetime();
const service = z.enum(serviceNames);
const unreachable = z.array(service).describe('Services whose part is missing from the answer.');
const refusal = z.object({ at: instant, reason: text, message: text });

export const deviceQuery = z.strictObject({ aeTitle: text.max(16).regex(/^[ -\uffff]*$/) });

const device = z.object({
  aeTitle: text,
  name: text.optional().describe("Its ModalityAE's name, if it has one."),
  modalities: z.array(text),
  state: z.enum(['connected', 'idle', 'refused', 'never-seen']),
  address: text.optional(),
  activeAssociations: z.int(),
  lastSeenAt: instant.optional(),
  lastRefusal: refusal.optional(),
  manifest: text.optional().describe('For an undeclared caller, a ModalityAE in YAML.'),
});
const load = z.object({
  service,
  minute: instant,
  associations: z.int(),
  images: z.int(),
  bytes: z.int(),
});
const event = z.object({
  service,
  id: text,
  type: text,
  parkedAt: instant,
  error: text,
  traceId: text,
});

export const jobQuery = z.strictObject({
  service: service.optional(),
  kind: text.regex(/^[a-z0-9-]{1,64}$/).optional(),
  state: z.enum(jobStates).optional(),
  subject: text.regex(/^[ -~]{1,256}$/).optional(),
  limit: pageLimit(),
  cursor: text
    .regex(/^[a-z0-9-]+\.\d{1,15}$/)
    .optional()
    .describe('From the link to the next page.'),
});
const job = z.object({
  service,
  id: z.int(),
  kind: text,
  subject: text.describe('What it works on, such as a Series Instance UID.'),
  destination: text,
  state: z.enum(jobStates),
  queuedAt: instant,
  dueAt: instant.optional(),
  attempts: z.int().describe('Failures since it last made progress.'),
  error: text,
  done: z.int(),
  total: z.int().describe('0 if it is not known.'),
});

export const republishQuery = z.strictObject({
  since: z.iso
    .datetime({ offset: true })
    .optional()
    .describe('Only what has changed since. Default: all.'),
  service: service.optional().describe('Only what this service owns.'),
});
export const differenceQuery = z.strictObject({
  cursor: text
    .regex(/^\d{1,2}\.[\w-]{0,400}$/)
    .optional()
    .describe('The `next` of the last answer.'),
});
const difference = z.object({
  kind: text,
  key: text.describe('A FHIR id, or a Study Instance UID.'),
  owner: service,
  ownerState: text.optional().describe('Absent if the owner has no such record.'),
  copy: service,
  copyState: text.optional().describe('Absent if the copy lacks it.'),
});

const route = (
  { config }: { config: { access: AccessRule } },
  documentation: RouteDocumentation,
) => ({ config: { ...config, documentation } });

export const documented = {
  site: route(OPERATIONS_READ, {
    operationId: 'readSite',
    summary: "The site's name, and the version of its configuration",
    response: z.object({ name: text, configurationVersion: text, traceUrl: text.optional() }),
  }),
  devices: route(OPERATIONS_READ, {
    operationId: 'listDevices',
    summary: 'Each declared device, and each caller',
    response: z.object({ devices: z.array(device), unreachable }),
  }),
  deviceHistory: route(OPERATIONS_READ, {
    operationId: 'readDeviceHistory',
    summary: "A device's load and refusals in the last 24 hours",
    query: deviceQuery,
    response: z.object({ load: z.array(load), refusals: z.array(refusal), unreachable }),
  }),
  parkedEvents: route(OPERATIONS_READ, {
    operationId: 'listParkedEvents',
    summary: 'Events that a service could not apply',
    response: z.object({ events: z.array(event), unreachable }),
  }),
  jobs: route(OPERATIONS_READ, {
    operationId: 'listJobs',
    summary: 'Background work that waits, runs or has failed',
    query: jobQuery,
    response: z.object({ jobs: z.array(job), unreachable }),
  }),
  retryJob: route(OPERATIONS_WRITE, {
    operationId: 'retryJob',
    summary: 'Run a job now',
    status: 204,
  }),
  cancelJob: route(OPERATIONS_WRITE, {
    operationId: 'cancelJob',
    summary: 'Stop a job until it is retried, or has new work',
    status: 204,
  }),
  republish: route(OPERATIONS_WRITE, {
    operationId: 'republish',
    summary: "Queue the jobs that publish each service's present state again",
    query: republishQuery,
    status: 204,
  }),
  differences: route(OPERATIONS_READ, {
    operationId: 'listDifferences',
    summary: "Where the services' copies differ from their owners, for the next records",
    query: differenceQuery,
    response: z.object({
      differences: z.array(difference),
      checked: z.int().describe('How many records of an owner this answer covers.'),
      next: text.optional().describe('Absent at the end.'),
    }),
  }),
  replay: route(OPERATIONS_WRITE, {
    operationId: 'replayParkedEvent',
    summary: 'Apply a parked event again',
    status: 204,
  }),
};
