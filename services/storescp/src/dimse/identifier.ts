import { type DataSet, DicomError, readDataSet, SopClass, Tag } from '@gantry/dicom';
import { type IncomingRequest, Status, StatusError } from '@gantry/dimse';
import type { AuditAgent, ServiceContext } from '@gantry/runtime';
import type { Device } from '@gantry/site';
import type { Audience } from '../index/query/audience.ts';
import type { Level } from '../index/query/levels.ts';

/** The other end of an association. */
export interface Requester {
  device: Device;
  address: string;
}

type Operation = 'find' | 'move' | 'get';

const patientRoot: Level[] = ['PATIENT', 'STUDY', 'SERIES', 'IMAGE'];
const studyRoot: Level[] = ['STUDY', 'SERIES', 'IMAGE'];
const patientStudyOnly: Level[] = ['PATIENT', 'STUDY'];

/** The information models of PS3.4 C.6, by SOP class. */
export const models = new Map<string, [Operation, Level[]]>([
  [SopClass.PatientRootQueryRetrieveInformationModelFind, ['find', patientRoot]],
  [SopClass.PatientRootQueryRetrieveInformationModelMove, ['move', patientRoot]],
  [SopClass.PatientRootQueryRetrieveInformationModelGet, ['get', patientRoot]],
  [SopClass.StudyRootQueryRetrieveInformationModelFind, ['find', studyRoot]],
  [SopClass.StudyRootQueryRetrieveInformationModelMove, ['move', studyRoot]],
  [SopClass.StudyRootQueryRetrieveInformationModelGet, ['get', studyRoot]],
  [SopClass.PatientStudyOnlyQueryRetrieveInformationModelFind, ['find', patientStudyOnly]],
  [SopClass.PatientStudyOnlyQueryRetrieveInformationModelMove, ['move', patientStudyOnly]],
  [SopClass.PatientStudyOnlyQueryRetrieveInformationModelGet, ['get', patientStudyOnly]],
]);

export function badIdentifier(tag: number, comment: string): StatusError {
  return new StatusError(Status.IdentifierDoesNotMatchSopClass, comment, {
    offendingElements: [tag],
  });
}

export async function readIdentifier(
  request: IncomingRequest,
): Promise<{ level: Level; identifier: DataSet }> {
  const [operation, allowed = []] = models.get(request.sopClassUid) ?? [];
  if (operation !== request.operation) {
    throw new StatusError(Status.SopClassNotSupported, 'The SOP class has no such operation');
  }
  let identifier: DataSet;
  try {
    identifier = readDataSet(await request.data.bytes(), request.context.transferSyntax);
  } catch (error) {
    throw error instanceof DicomError
      ? new StatusError(Status.UnableToProcess, error.message)
      : error;
  }
  const level = allowed.find((each) => each === identifier.string(Tag.QueryRetrieveLevel));
  if (!level)
    throw badIdentifier(Tag.QueryRetrieveLevel, `QueryRetrieveLevel must be ${allowed.join(', ')}`);
  return { level, identifier };
}

export function requesterAgent({ device, address }: Requester): AuditAgent {
  return { type: 'device', name: device.aeTitle, address };
}

export function deviceAudience({ site }: ServiceContext): Audience {
  return { overridesConsent: !site.current.spec.retrieval.consentBindsDevices };
}
