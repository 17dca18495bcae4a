import type { ServiceContext } from '@gantry/runtime';

export const RETRIEVAL_DEADLINE_MS = 3_000;
const REST_MS = 5_000;

const restUntil = new WeakMap<ServiceContext, number>();

export const signerMayAnswer = (context: ServiceContext): boolean =>
  context.site.current.spec.signing.enabled && performance.now() >= (restUntil.get(context) ?? 0);

/** Signing for a retrieval. After a failure images go out unsigned for a while, without waiting. */
export async function unlessSignerIsDown<Result>(
  context: ServiceContext,
  work: () => Promise<Result>,
) {
  if (!signerMayAnswer(context)) return undefined;
  try {
    return await work();
  } catch (err) {
    restUntil.set(context, performance.now() + REST_MS);
    context.log.warn({ err }, 'images that have no signature yet go out without one');
    return undefined;
  }
}
