import { HttpError, type ServiceContext } from '@gantry/runtime';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { View } from '../deliver/open.ts';
import type { Audience } from '../index/query/audience.ts';
import { frozen, type Group, groupsOf, type Selection } from '../index/query/selection.ts';
import { parametersOf } from './http/respond.ts';

const routeFor = (interaction: 'r' | 's') =>
  ({
    config: { access: { resourceType: 'ImagingStudy', interaction, patientScoped: true } },
  }) as const;

/** Route options. A handler that has them must take its rows through `audienceOf`. */
export const readable = routeFor('r');
export const searchable = routeFor('s');

// Devices send UIDs that break the standard, and what was stored must be retrievable.
const pathUid = z.string().regex(/^[^\0]+$/, 'must be a UID');
const target = z.object({
  study: pathUid.optional(),
  series: pathUid.optional(),
  instance: pathUid.optional(),
});

/** The UIDs in a path. */
export type Target = z.infer<typeof target>;

export const targetOf = (request: FastifyRequest): Target => target.parse(request.params);

export function audienceOf({ grant, breakTheGlass }: FastifyRequest): Audience {
  // A Consent restricts others, not the patient who gave it.
  const overridesConsent = breakTheGlass !== undefined || grant.patientId !== undefined;
  return { patientId: grant.patientId, overridesConsent };
}

export function viewOf(request: FastifyRequest): View {
  const view = parametersOf(request).get('view') ?? 'corrected';
  if (view === 'corrected' || view === 'received') return view === 'received' ? view : 'signed';
  throw new HttpError(400, 'view must be corrected or received');
}

export interface Permitted {
  selection: Selection;
  groups: Group[];
}

/** What the request may have of its target, noted for its audit event; or else 403 or 404. */
export async function selectionFor(
  { database }: ServiceContext,
  request: FastifyRequest,
  { study = '', series, instance }: Target = targetOf(request),
): Promise<Permitted> {
  const selection = {
    audience: audienceOf(request),
    studyUids: [study],
    seriesUids: series ? [series] : undefined,
    instanceUids: instance ? [instance] : undefined,
  };
  const groups = await groupsOf(database, selection);
  if (groups.length === 0) {
    throw new HttpError(
      404,
      `there is no such ${instance ? 'instance' : series ? 'series' : 'study'}`,
    );
  }
  const { audit } = request;
  audit.kind = 'instances-accessed';
  audit.entities.push({ type: 'study', id: study });
  for (const group of groups) audit.patientIds.add(group.patientId);
  if (groups.some((group) => group.denied)) {
    throw new HttpError(403, "the patient's Consent denies access to these images");
  }
  return { selection: frozen(selection, groups), groups };
}
