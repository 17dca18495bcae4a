import { get } from './api.ts';
import { type Content, h } from './dom.ts';

export interface Patient {
  id: string;
  issuer: string;
  name: string;
  birthDate: string;
}

export function patientName({ name, id }: Patient): string {
  const [family, ...rest] = (name || id).split('^').filter(Boolean);
  return rest.length > 0 ? `${family}, ${rest.join(' ')}` : (family ?? 'No name');
}

export function patientFacts({ id, issuer, birthDate }: Patient): string {
  const born = birthDate && `born ${birthDate.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')}`;
  return [`ID ${id || 'missing'}${issuer ? ` (${issuer})` : ''}`, born].filter(Boolean).join(', ');
}

export async function traceLink(traceId: string | undefined): Promise<Content> {
  if (!traceId) return undefined;
  const { traceUrl } = await get<{ traceUrl?: string }>('v1/operations/site');
  const id = h('code', {}, traceId);
  const href = traceUrl?.replace('{traceId}', traceId);
  return h('p', {}, 'Trace ', href ? h('a', { href, rel: 'noreferrer' }, id) : id);
}
