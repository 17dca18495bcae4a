import { type Parameters, withQuery } from './dom.ts';
import { token } from './session.ts';

/** Paths are relative, so that the console also works under a proxy's prefix. */
export async function request(path: string, accept: string, init: RequestInit = {}) {
  const headers = { accept, authorization: `Bearer ${token.get()}`, ...init.headers };
  const response = await fetch(path, { ...init, headers, cache: 'no-store' }).catch((cause) => {
    throw new Error('Gantry does not answer.', { cause });
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  const reason = problem.detail ?? problem.issue?.[0]?.diagnostics ?? response.statusText;
  if (response.status === 401) dispatchEvent(new CustomEvent('signed-out', { detail: reason }));
  throw new Error(`${path.split('?')[0]} answered ${response.status}: ${reason}`);
}

export async function get<Body>(path: string, parameters?: Parameters): Promise<Body> {
  return (await request(withQuery(path, parameters), 'application/json')).json();
}

export async function post<Body>(path: string, body: object = {}): Promise<Body | undefined> {
  const init = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  };
  const response = await request(path, 'application/json', init);
  return response.status === 204 ? undefined : response.json();
}

export async function searchFhir<Resource>(type: string, parameters: Parameters) {
  const bundle = await get<{ entry?: { resource: Resource }[] }>(`fhir/r5/${type}`, parameters);
  return (bundle.entry ?? []).map((entry) => entry.resource);
}
