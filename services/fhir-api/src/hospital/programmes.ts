import { HttpError } from '@gantry/runtime';
import type { SiteConfiguration } from '@gantry/site';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { Server } from '../session/session.ts';
import { listOfItems } from './shapes.ts';

const programme = z.object({
  id: z.string(),
  name: z.string(),
  description: z.string(),
  status: z.enum(['planned', 'active', 'ended']),
  site: z.string(),
});

function programmesOf({ name, spec }: SiteConfiguration) {
  const itself = { id: name, name, description: '', status: 'Active' };
  const declared = spec.fhir.programmes.length > 0 ? spec.fhir.programmes : [itself];
  return declared.map((one) => ({ ...one, status: one.status.toLowerCase(), site: name }));
}

export function programmeRoutes(app: FastifyInstance, { context: { site } }: Server): void {
  const access = { resourceType: 'Organization', interaction: 'r' } as const;
  const list = {
    operationId: 'listProgrammes',
    summary: "The site's programmes",
    response: listOfItems(programme),
  };
  app.get('/v1/programmes', { config: { access, documentation: list } }, async () => ({
    items: programmesOf(site.current),
  }));

  const one = { operationId: 'getProgramme', summary: 'One programme', response: programme };
  app.get<{ Params: { programmeId: string } }>(
    '/v1/programmes/:programmeId',
    { config: { access, documentation: one } },
    async ({ params }) => {
      const found = programmesOf(site.current).find(({ id }) => id === params.programmeId);
      if (!found) throw new HttpError(404, 'there is no such programme');
      return found;
    },
  );
}
