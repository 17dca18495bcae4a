import { type DataSet, keywordOf, Tag } from '@gantry/dicom';
import { type IncomingRequest, type Reply, Status, StatusError } from '@gantry/dimse';
import type { AuditEntry, ServiceContext } from '@gantry/runtime';
import { countSent } from '../deliver/metrics.ts';
import { type Level, reaches } from '../index/query/levels.ts';
import { countOf, frozen, type Group, groupsOf, type Selection } from '../index/query/selection.ts';
import {
  badIdentifier,
  deviceAudience,
  type Requester,
  readIdentifier,
  requesterAgent,
} from './identifier.ts';
import { SubOperationCount } from './sub-operations.ts';

/** The instances of a C-MOVE or C-GET, and how their transfer goes. */
export interface Retrieval {
  selection: Selection;
  groups: Group[];
  tally: SubOperationCount;
}

/** The level's own unique key must be given, so that no request takes the whole archive. */
function keysOf(identifier: DataSet, level: Level): Omit<Selection, 'audience'> {
  const given = (tag: number) => identifier.strings(tag).filter((value) => value && value !== '*');
  const values = (keyLevel: Level, tag: number) => {
    const list = reaches(level, keyLevel) ? given(tag) : [];
    if (list.some((value) => value.includes('\0')))
      throw badIdentifier(tag, `${keywordOf(tag)} holds a NUL character`);
    if (list.length > 0) return list;
    if (keyLevel !== level || tag === Tag.IssuerOfPatientID) return undefined;
    throw badIdentifier(tag, `${keywordOf(tag)} is required at level ${level}`);
  };
  return {
    patientIds: values('PATIENT', Tag.PatientID),
    issuers: values('PATIENT', Tag.IssuerOfPatientID),
    studyUids: values('STUDY', Tag.StudyInstanceUID),
    seriesUids: values('SERIES', Tag.SeriesInstanceUID),
    instanceUids: values('IMAGE', Tag.SOPInstanceUID),
  };
}

/** Selects and audits, lets `transfer` send the instances, and makes the final response. */
export async function retrieve(
  context: ServiceContext,
  requester: Requester,
  request: IncomingRequest,
  transfer: (retrieval: Retrieval) => Promise<void>,
): Promise<Reply> {
  const { level, identifier } = await readIdentifier(request);
  const selection = { ...keysOf(identifier, level), audience: deviceAudience(context) };
  const groups = await groupsOf(context.database, selection);
  const patientIds = new Set(groups.map((group) => group.patientId));
  const destination = request.command.moveDestination ?? requester.device.aeTitle;
  const audit = (entry: Pick<AuditEntry, 'kind' | 'outcome' | 'reason'>, details = {}) =>
    context.audit.record({
      ...entry,
      action: 'R',
      agent: requesterAgent(requester),
      patientIds,
      entities: [...new Set(groups.map((group) => group.studyUid))].map((id) => ({
        type: 'study',
        id,
        details: { operation: `C-${request.operation.toUpperCase()}`, destination, ...details },
      })),
    });

  if (level === 'PATIENT' && patientIds.size > (selection.patientIds?.length ?? 0)) {
    throw badIdentifier(
      Tag.IssuerOfPatientID,
      'Several issuers have this PatientID: give IssuerOfPatientID',
    );
  }
  if (groups.some((group) => group.denied)) {
    const reason = "The patient's Consent denies access";
    await audit({ kind: 'instances-accessed', outcome: 'refused', reason });
    throw new StatusError(Status.NotAuthorized, reason);
  }
  const tally = new SubOperationCount(countOf(groups));
  // Nothing leaves before the trail knows of it; a second entry tells how it went.
  await audit({ kind: 'instances-accessed' });
  if (tally.total > 0) await transfer({ selection: frozen(selection, groups), groups, tally });

  const reply = tally.finalReply(request.signal.aborted, request.context.transferSyntax);
  const { failed = 0 } = reply;
  const sent = tally.completed + tally.warning;
  const way = request.operation === 'move' ? 'move' : 'get';
  countSent(context, way, requester.device.name, 'sent', sent);
  countSent(context, way, requester.device.name, 'failed', failed);
  if (failed > 0) context.log.warn({ destination, failed }, `a retrieval failed: ${tally.reason}`);
  if (tally.total > 0) {
    const outcome = failed > 0 ? 'failed' : 'success';
    const details = { sent: String(sent), failed: String(failed) };
    await audit({ kind: 'instances-retrieved', outcome, reason: tally.reason }, details);
  }
  return reply;
}
