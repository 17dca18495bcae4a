import {
  characterSetOf,
  convertCharacterSet,
  type DataSet,
  DEFAULT_CHARACTER_SET,
  hasUnmappableText,
  stringifyDicomJson,
  Tag,
  tagToHex,
  toDicomJson,
  UTF8,
  writeDataSet,
} from '@gantry/dicom';
import { buildResponse, parseQuery, type Query, QueryError } from '@gantry/dicom/matching';
import { type IncomingRequest, type Reply, Status } from '@gantry/dimse';
import { type ServiceContext, withOwnPatientId } from '@gantry/runtime';
import { canMatch } from '../index/query/conditions.ts';
import { type Level, levels } from '../index/query/levels.ts';
import { dataSetOf, type Match, searchArchive } from '../search/search.ts';
import {
  badIdentifier,
  deviceAudience,
  type Requester,
  readIdentifier,
  requesterAgent,
} from './identifier.ts';

const uniqueKeys = [Tag.PatientID, Tag.StudyInstanceUID, Tag.SeriesInstanceUID, Tag.SOPInstanceUID];
const MAX_AUDITED_QUERY_LENGTH = 8192;

function parse(identifier: DataSet, level: Level, timeZone: string): Query {
  const keys = identifier.clone();
  const uniqueKey = uniqueKeys[levels.indexOf(level)];
  if (uniqueKey && !keys.has(uniqueKey)) keys.set(uniqueKey, null);
  keys.delete(Tag.RetrieveAETitle);
  try {
    return parseQuery(keys, { timeZone, canMatch: ([tag = 0]) => canMatch(level, tag) });
  } catch (error) {
    throw error instanceof QueryError ? badIdentifier(error.tag, error.message) : error;
  }
}

/** The device's own character set; else the query's, if it holds every letter; else UTF-8. */
function encodeText(response: DataSet, identifier: DataSet, { device }: Requester): DataSet {
  if (!hasUnmappableText(response, DEFAULT_CHARACTER_SET)) return response;
  if (device.characterSet) return convertCharacterSet(response, device.characterSet);
  const asked = characterSetOf(identifier.strings(Tag.SpecificCharacterSet));
  const suffices = asked.known && !hasUnmappableText(response, asked);
  return convertCharacterSet(response, suffices ? asked.term : UTF8.term);
}

export async function find(
  context: ServiceContext,
  requester: Requester,
  request: IncomingRequest,
): Promise<Reply> {
  const { level, identifier } = await readIdentifier(request);
  const { timeZone } = context.site.current.spec;
  const { keys, unsupported } = parse(identifier, level, timeZone);
  const status = unsupported.length ? Status.PendingWithUnsupportedKeys : Status.Pending;
  const queryText = stringifyDicomJson(toDicomJson(identifier)).slice(0, MAX_AUDITED_QUERY_LENGTH);
  const audit = (matches: Match[]) =>
    context.audit.record({
      kind: 'archive-query',
      action: 'E',
      agent: requesterAgent(requester),
      patientIds: matches.map((match) => match.patientId),
      entities: [
        {
          type: 'query',
          id: request.sopClassUid,
          details: { keys: queryText, matches: String(matches.length) },
        },
      ],
    });

  let found = 0;
  const search = { level, keys, timeZone, audience: deviceAudience(context) };
  for await (const matches of searchArchive(context.database, {
    ...search,
    keys: await withOwnPatientId(context.database, context.site.current.spec, search.keys),
  })) {
    if (matches.length > 0) await audit(matches);
    found += matches.length;
    for (const { attributes } of matches) {
      if (request.signal.aborted) break;
      const response = buildResponse(keys, dataSetOf(attributes, keys), timeZone).assign({
        QueryRetrieveLevel: level,
        RetrieveAETitle: request.association.terms.calledAeTitle,
      });
      if (identifier.has(Tag.TimezoneOffsetFromUTC)) {
        const offset = attributes[tagToHex(Tag.TimezoneOffsetFromUTC)]?.Value?.[0];
        if (typeof offset === 'string') response.set(Tag.TimezoneOffsetFromUTC, offset);
      }
      const data = writeDataSet(
        encodeText(response, identifier, requester),
        request.context.transferSyntax,
      );
      await request.pending({ status, data });
    }
    if (request.signal.aborted) break;
  }
  if (found === 0) await audit([]);
  return { status: request.signal.aborted ? Status.Cancel : Status.Success };
}
