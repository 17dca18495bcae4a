import { GrpcError, HttpError, isGrpcOutage } from '@gantry/runtime';
import type { ServiceName } from '@gantry/site';
import { status } from '@grpc/grpc-js';
/** The answers of the services that are up, and the names of the others. */
export async function askEach<Answer>(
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

/** An RPC's NOT_FOUND is the route's 404. */
export function asNotFound(cause: unknown): never {
  const gone = cause instanceof GrpcError && cause.code === status.NOT_FOUND;
  throw gone ? new HttpError(404, cause.message, { cause }) : cause;
}
