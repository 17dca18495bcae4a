// PS3.18 10.5: Store Instances.
import { type Attributes, DataSet, stringifyDicomJson, toDicomJson } from '@gantry/dicom';
import { toNativeXml } from '@gantry/dicom/xml/write';
import { Status, statusKind } from '@gantry/dimse';
import { HttpError } from '@gantry/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { negotiate } from '../../multipart/media-types.ts';
import { MultipartError } from '../../multipart/reader.ts';
import type { Ingest } from '../../store/ingest.ts';
import type { IngestResult } from '../../store/request.ts';
import { targetOf } from '../access.ts';
import { DICOM_JSON, DICOM_XML } from '../data-sets.ts';
import { acceptedBy } from '../http/respond.ts';
import { urlOf } from '../links.ts';
import { uploadsOf } from './files.ts';

/** The response lists each instance, so it bounds the memory of a request. */
const MAX_INSTANCES = 100_000;

const hasFailed = ({ status }: IngestResult) => statusKind(status) === 'failure';

function unreadable(comment: string, sopClassUid = '', sopInstanceUid = ''): IngestResult {
  const place = { studyInstanceUid: '', seriesInstanceUid: '' };
  return {
    status: Status.CannotUnderstand,
    outcome: 'refused',
    comment,
    sopClassUid,
    sopInstanceUid,
    ...place,
  };
}

async function ingestAll(ingest: Ingest, request: FastifyRequest): Promise<IngestResult[]> {
  const { name, address = '' } = request.audit.agent;
  const sender = { callingAeTitle: name, calledAeTitle: '', address };
  const studyInstanceUid = targetOf(request).study;
  const results: IngestResult[] = [];
  try {
    for await (const upload of uploadsOf(request)) {
      if (results.length >= MAX_INSTANCES)
        throw new MultipartError(`a request holds at most ${MAX_INSTANCES} instances`);
      results.push(
        'file' in upload
          ? await ingest.ingestFile({ sender, file: upload.file, studyInstanceUid })
          : unreadable(upload.problem, upload.sopClassUid, upload.sopInstanceUid),
      );
    }
  } catch (error) {
    if (!(error instanceof MultipartError)) throw error;
    // What was stored before the fault stays stored, and the client must learn of it.
    if (results.every(hasFailed)) throw new HttpError(400, error.message);
    results.push(unreadable(error.message));
  }
  if (results.length === 0) throw new HttpError(400, 'the body holds no instance');
  return results;
}

function itemOf(result: IngestResult, baseUrl: string): Attributes {
  const { status, outcome, comment, studyInstanceUid, seriesInstanceUid, sopInstanceUid } = result;
  const isRetrievable = (outcome === 'stored' && !result.hidden) || outcome === 'duplicate';
  return {
    ReferencedSOPClassUID: result.sopClassUid || undefined,
    ReferencedSOPInstanceUID: sopInstanceUid || undefined,
    RetrieveURL: isRetrievable
      ? urlOf(baseUrl, [studyInstanceUid, seriesInstanceUid, sopInstanceUid])
      : undefined,
    FailureReason: hasFailed(result) ? status : undefined,
    WarningReason: statusKind(status) === 'warning' ? status : undefined,
    ErrorComment: comment.replaceAll('\\', '/') || undefined,
  };
}

function responseOf(results: IngestResult[], baseUrl: string): DataSet {
  const items = (wanted: (result: IngestResult) => unknown) => {
    const chosen = results.filter(wanted).map((result) => itemOf(result, baseUrl));
    return chosen.length ? chosen : undefined;
  };
  const studies = new Set(
    results
      .filter((result) => itemOf(result, baseUrl).RetrieveURL)
      .map((result) => result.studyInstanceUid),
  );
  return DataSet.of({
    RetrieveURL: studies.size === 1 ? urlOf(baseUrl, [...studies]) : null,
    ReferencedSOPSequence: items((result) => !hasFailed(result)),
    FailedSOPSequence: items((result) => hasFailed(result) && result.sopInstanceUid),
    OtherFailuresSequence: items((result) => hasFailed(result) && !result.sopInstanceUid),
  });
}

export async function store(ingest: Ingest, request: FastifyRequest, reply: FastifyReply) {
  const results = await ingestAll(ingest, request).finally(() => request.raw.resume());
  for (const id of new Set(results.map((result) => result.studyInstanceUid))) {
    if (id) request.audit.entities.push({ type: 'study', id });
  }
  const isClean = results.every(
    ({ status, outcome }) => status === Status.Success && outcome !== 'quarantined',
  );
  const isOverloaded = results.some(({ status }) => status === Status.OutOfResources);
  reply.code(isClean ? 200 : !results.every(hasFailed) ? 202 : isOverloaded ? 503 : 409);
  const json = toDicomJson(responseOf(results, request.baseUrl));
  const type =
    negotiate(acceptedBy(request), [DICOM_JSON, 'application/json', DICOM_XML]) ?? DICOM_JSON;
  return reply
    .type(type)
    .send(Buffer.from(type === DICOM_XML ? toNativeXml(json) : stringifyDicomJson(json)));
}
