import { isObject, type Json, textAt } from '../formats/json.ts';
import { FhirError, refusal } from '../formats/outcome.ts';
import { statusLine } from '../session/bundles.ts';
import type { Answer, Call, Session } from '../session/session.ts';
import { addressOf, etagOf } from '../store/stored.ts';
import { type Route, resolve } from './routes.ts';

/** Of the resources in the whole response, so that 1,000 searches cannot fill the memory. */
const MAX_RETURNED_MIB = 64;

export interface Entry {
  index: number;
  fullUrl?: string;
  route: Route;
  call: Call;
}

export function parseEntry(session: Session, entry: Json, index: number, prefer?: string): Entry {
  const field = (name: string) => textAt(entry, 'request', name);
  const [method, url] = [field('method'), field('url')];
  if (!method || !url) throw refusal(400, 'required', 'needs a method and a url', 'request');
  const { route, call } = resolve(
    method === 'HEAD' ? 'GET' : method,
    url.replace(session.base, ''),
  );
  if (route.name === '$export') throw refusal(400, 'not-supported', '$export cannot be an entry');
  const conditions = ['ifMatch', 'ifNoneMatch', 'ifNoneExist', 'ifModifiedSince'].map(field);
  const [ifMatch, ifNoneMatch, ifNoneExist, ifModifiedSince] = conditions;
  const body = isObject(entry) ? entry.resource : undefined;
  return {
    index,
    fullUrl: textAt(entry, 'fullUrl'),
    route,
    call: { ...call, body, prefer, ifMatch, ifNoneMatch, ifNoneExist, ifModifiedSince },
  };
}

export function responseEntry(session: Session, { status, resource, stored, location }: Answer) {
  const isOutcome = resource?.resourceType === 'OperationOutcome';
  return {
    fullUrl: stored && resource && !isOutcome ? `${session.base}/${addressOf(stored)}` : undefined,
    resource: isOutcome ? undefined : resource,
    response: {
      status: statusLine(status),
      location: location?.replace(`${session.base}/`, ''),
      etag: stored && etagOf(stored),
      lastModified: stored?.updatedAt.toISOString(),
      outcome: isOutcome ? resource : undefined,
    },
  };
}

/** Says which entry an error is about. */
export async function inEntry<Result>(index: number, work: () => Result | Promise<Result>) {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof FhirError)) throw error;
    const located = error.issues.map((issue) => {
      const inner = issue.path?.replace(/^[A-Z]\w+/, 'resource');
      return { ...issue, path: `Bundle.entry[${index}]${inner ? `.${inner}` : ''}` };
    });
    throw new FhirError(error.statusCode, located);
  }
}

export function refuseExcess({ returned }: Session): void {
  if (returned.characters <= MAX_RETURNED_MIB * 1024 * 1024) return;
  throw refusal(400, 'too-costly', `A Bundle may return at most ${MAX_RETURNED_MIB} MiB`);
}
