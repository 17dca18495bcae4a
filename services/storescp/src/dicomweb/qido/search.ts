import { Tag, vrOf } from '@gantry/dicom';
import type { QueryKey } from '@gantry/dicom/matching';
import { type ServiceContext, withOwnPatientId } from '@gantry/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Level } from '../../index/query/levels.ts';
import { searchArchive } from '../../search/search.ts';
import { audienceOf, targetOf } from '../access.ts';
import { dataSetsBody, dataSetTypeFor } from '../data-sets.ts';
import { parametersOf, sendBody, warn, warnOfIgnored } from '../http/respond.ts';
import { parseParameters } from './parameters.ts';
import { resultText, returnedAttributes } from './returned.ts';

/** A response is whole before it leaves, as its headers and its audit event depend on its end. */
const MAX_RESPONSE_LENGTH = 32 * 2 ** 20;

function uidKey(tag: number, uid: string | undefined): QueryKey[] {
  return uid ? [{ tag, vr: 'UI', condition: { kind: 'values', values: [uid] } }] : [];
}

export async function search(
  context: ServiceContext,
  level: Level,
  request: FastifyRequest,
  reply: FastifyReply,
) {
  const { audit, baseUrl } = request;
  audit.kind = 'archive-query';
  audit.action = 'E';
  const type = dataSetTypeFor(request);
  const { timeZone, retrieval } = context.site.current.spec;
  const { study, series } = targetOf(request);
  const parameters = parseParameters(parametersOf(request), level, timeZone);
  const asked = [...parameters.keys.map(({ tag }) => tag), ...parameters.included];
  const top = series ? 'IMAGE' : study ? 'SERIES' : 'STUDY';
  const returned = returnedAttributes(top, level, asked, parameters.includesAll);
  const keys: QueryKey[] = [
    ...parameters.keys,
    ...uidKey(Tag.StudyInstanceUID, study),
    ...uidKey(Tag.SeriesInstanceUID, series),
    ...[...returned.always, ...asked].map(
      (tag): QueryKey => ({ tag, vr: vrOf(tag), condition: { kind: 'universal' } }),
    ),
  ];
  const limit = Math.min(parameters.limit ?? Infinity, retrieval.maxSearchResults);
  const query = {
    level,
    keys,
    timeZone,
    audience: audienceOf(request),
    offset: parameters.offset,
    expected: limit + 1,
  };

  const results: string[] = [];
  let length = 0;
  let more = false;
  const own = await withOwnPatientId(context.database, context.site.current.spec, query.keys);
  for await (const matches of searchArchive(context.database, { ...query, keys: own })) {
    for (const match of matches) {
      more = results.length >= limit || length > MAX_RESPONSE_LENGTH;
      if (more) break;
      const text = resultText(match, returned, baseUrl);
      results.push(text);
      length += text.length;
      audit.patientIds.add(match.patientId);
    }
    if (more) break;
  }

  if (more) warn(reply, 'There are additional results that can be requested');
  if (parameters.ignored.length)
    warn(reply, `These keys were not matched on: ${parameters.ignored.join(' ')}`);
  warnOfIgnored(reply, parameters.unknown);
  if (results.length === 0) return reply.code(204).send();
  return sendBody(context.log, reply, dataSetsBody(type, [results]));
}
