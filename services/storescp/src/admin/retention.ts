import type { ServiceContext } from '@gantry/runtime';
import {
  nextPage,
  numberCursor,
  OPERATIONS_READ,
  pageLimit,
  patientResourceId,
} from '@gantry/runtime';
import type { RetentionRule } from '@gantry/site';
import { retentionRules } from '@gantry/site';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { ExpiredStudy } from '../changes/retention.ts';
import { committersOf, expiredStudies } from '../changes/retention.ts';

const page = z.strictObject({
  asOf: z.iso.date().optional(),
  limit: pageLimit(),
  cursor: numberCursor,
});

/** What the site's rules would delete, or other rules that are not in force yet. */
export function registerRetention(context: ServiceContext): void {
  const { http, site } = context;

  async function preview(
    rules: readonly RetentionRule[],
    request: FastifyRequest,
    reply: FastifyReply,
  ) {
    const { asOf, limit, cursor } = page.parse(request.query);
    const found: ExpiredStudy[] = [];
    for await (const expired of expiredStudies(
      context,
      rules,
      asOf ? new Date(asOf) : new Date(),
      cursor,
    )) {
      request.audit.patientIds.add(patientResourceId(expired.study.patient));
      if (found.push(expired) === limit) break;
    }
    request.audit.action = 'R';
    nextPage(reply, found, limit, ({ study }) => study.key);
    return {
      enabled: site.current.spec.retention.enabled,
      studies: found.map(
        ({ study: { studyInstanceUid, patient, date, instances, bytes }, rules, keptBy }) => ({
          ...{ studyInstanceUid, patient, date, instances, bytes, keptBy },
          rules: rules.map(({ name }) => name),
          needsCommitmentBy: committersOf(rules),
        }),
      ),
    };
  }

  const path = '/archive/v1/retention/preview';
  http.get(path, OPERATIONS_READ, (request, reply) =>
    preview(site.current.spec.retention.rules, request, reply),
  );
  http.post(path, OPERATIONS_READ, (request, reply) =>
    preview(z.strictObject({ rules: retentionRules }).parse(request.body).rules, request, reply),
  );
}
