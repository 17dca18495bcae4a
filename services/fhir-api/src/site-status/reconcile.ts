import { OperationsServiceService as operations } from '@gantry/proto';
import { ANY_STATE, type Grpc, HttpError, pause, type ServiceContext } from '@gantry/runtime';
import { type ServiceName, serviceNames } from '@gantry/site';
import { differenceQuery, documented, republishQuery } from './documentation.ts';

interface Comparison {
  kind: string;
  /** A record has one of these. */
  owners: ServiceName[];
  copies: ServiceName[];
}

const comparisons: Comparison[] = [
  { kind: 'patient', owners: ['hl7-gateway'], copies: ['mwl-scp', 'storescp', 'fhir-api'] },
  { kind: 'fhir-patient', owners: ['fhir-api'], copies: ['mwl-scp', 'storescp'] },
  { kind: 'order', owners: ['hl7-gateway', 'fhir-api'], copies: ['mwl-scp', 'storescp'] },
  { kind: 'resource', owners: ['hl7-gateway'], copies: ['fhir-api'] },
  { kind: 'progress', owners: ['mwl-scp'], copies: ['fhir-api'] },
  { kind: 'study', owners: ['storescp'], copies: ['fhir-api'] },
  { kind: 'consent', owners: ['fhir-api'], copies: ['storescp'] },
];

/** Each service's list is walked, as a copy may hold what its owner has lost. */
const walks = comparisons.flatMap((comparison) =>
  [...comparison.owners, ...comparison.copies].map((lister) => ({ ...comparison, lister })),
);

const PAGE = 500;
/** What differs is looked at again after this, as its event may be on the way. */
const SETTLE_MS = 2_000;
const CALL = { deadlineMs: 60_000 };

async function differencesIn(grpc: Grpc, walk: (typeof walks)[number], keys: string[]) {
  const { kind, owners, copies, lister } = walk;
  const services = [...owners, ...copies];
  const described = services.map(async (service) => {
    const { entries } = await grpc.call(service, operations.describeState, { kind, keys }, CALL);
    return [service, new Map(entries.map(({ key, state }) => [key, state]))] as const;
  });
  const states = new Map(await Promise.all(described));
  return keys.flatMap((key) => {
    const stateIn = (service: ServiceName) => states.get(service)?.get(key);
    // A record is reported in the walk of the first service that has it.
    if (services.find(stateIn) !== lister) return [];
    const [owner = lister] = owners.includes(lister) ? [lister] : owners;
    const ownerState = stateIn(owner);
    const differs = (copy: ServiceName) =>
      stateIn(copy) !== ownerState && ownerState !== ANY_STATE && stateIn(copy) !== ANY_STATE;
    return copies
      .filter(differs)
      .map((copy) => ({ kind, key, owner, ownerState, copy, copyState: stateIn(copy) }));
  });
}

/** Compares the services' copies with their owners, and has the owners publish again. */
export function registerReconciling({ http, grpc }: ServiceContext): void {
  http.get('/v1/operations/differences', documented.differences, async (request) => {
    const { cursor = '0.' } = differenceQuery.parse(request.query);
    const [index = '', encoded = ''] = cursor.split('.');
    const walk = walks[Number(index)];
    if (!walk) throw new HttpError(400, 'cursor: must be the `next` of an earlier answer');
    const { kind, lister, owners } = walk;
    const after = Buffer.from(encoded, 'base64url').toString();
    const { keys, next } = await grpc.call(
      lister,
      operations.listState,
      { kind, after, limit: PAGE },
      CALL,
    );
    let differences = await differencesIn(grpc, walk, keys);
    if (differences.length > 0) {
      await pause(SETTLE_MS);
      differences = await differencesIn(grpc, walk, [
        ...new Set(differences.map(({ key }) => key)),
      ]);
    }
    const following = Number(index) + 1 < walks.length ? `${Number(index) + 1}.` : undefined;
    return {
      differences,
      checked: owners.includes(lister) ? keys.length : 0,
      next: next ? `${index}.${Buffer.from(next).toString('base64url')}` : following,
    };
  });

  http.post('/v1/operations/republish', documented.republish, async (request, reply) => {
    const { since, service } = republishQuery.parse(request.query);
    const reason = `republish ${service ?? 'every service'}${since ? ` since ${since}` : ''}`;
    Object.assign(request.audit, { kind: 'application-activity', action: 'E', reason });
    for (const name of service ? [service] : serviceNames)
      await grpc.call(name, operations.republish, { since: since ? new Date(since) : undefined });
    return reply.code(204).send();
  });
}
