// Whom an erasure is for, and what stands in its way.

import type { Identifier, Identity } from '@gantry/identity';
import { identifiersOf, identityOf, isSamePerson, isSetAside } from '@gantry/identity';
import { OperationsServiceService } from '@gantry/proto';
import type { ErasedPatient, Queryable, ServiceContext } from '@gantry/runtime';
import { HttpError, patientResourceId, resourceIdsOf } from '@gantry/runtime';
import type { ServiceName } from '@gantry/site';
import { authoritiesOf } from '@gantry/site';
import type { ChangeRequest } from '../changes/requests.ts';
import { refuseDuringUpgrade } from '../changes/requests.ts';
import { newChangeId } from '../correct/changes.ts';
import { loadCharts } from '../correct/charts.ts';
import { holderOf } from '../filing/ruling.ts';
import { legalHolds, unfinishedChangeOf } from '../index/changes.ts';
import type { Removed } from '../index/erasures.ts';
import { startErasure, studiesOfPatient, unshownImages } from '../index/erasures.ts';

/** Those that hold anything of patients; each before those that it publishes to. */
export const SERVICES = ['hl7-gateway', 'storescp', 'mwl-scp', 'fhir-api'] as const;
/** FHIR reads all its resources to find those that were deleted before. */
const DEADLINE_MS = 300_000;

export function eraseAt(
  { grpc }: ServiceContext,
  service: ServiceName,
  { identities, resourceIds }: ErasedPatient,
  dryRun = false,
) {
  return grpc.call(
    service,
    OperationsServiceService.erasePatient,
    { identities, resourceIds, dryRun },
    { deadlineMs: DEADLINE_MS },
  );
}

export function isAmong({ site }: ServiceContext, { identities }: ErasedPatient) {
  const authorities = authoritiesOf(site.current.spec);
  return (named: Identifier | undefined) =>
    named !== undefined && identities.some((one) => authorities.same(one, named));
}

/** All of a patient's images. Throws if one of them may not go. */
export async function imagesToErase(
  context: ServiceContext,
  database: Queryable,
  patient: ErasedPatient,
) {
  const isThem = isAmong(context, patient);
  const ids = patient.identities.map(({ id }) => id);
  const studies = await studiesOfPatient(database, patient);
  const unshown = (
    await unshownImages(database, ids, context.site.current.spec.issuerOfPatientId)
  ).filter((one) => isThem(one.patient));
  if (unshown.some(({ dismissed }) => !dismissed))
    throw new HttpError(
      409,
      "images under this ID wait in quarantine, and may be another person's: decide on them first",
    );
  const uids = new Set([...studies, ...unshown].map(({ studyInstanceUid }) => studyInstanceUid));
  const busy = await unfinishedChangeOf(database, [...uids]);
  if (busy) throw new HttpError(409, `change ${busy} is still at work on the patient's images`);
  const hold = (await legalHolds(database)).find(
    (one) => uids.has(one.studyInstanceUid) || isThem(one.patient),
  );
  if (hold)
    throw new HttpError(
      409,
      `the legal hold ${hold.id} covers this patient: it must be lifted first`,
    );
  return { studies, unshown };
}

/** With every ID that has been merged into theirs. */
async function personBehind({ site, database }: ServiceContext, named: Identity) {
  const { charts, patients } = await loadCharts(database, site.current, [named]);
  const person = holderOf(charts, named);
  if (patients.rivalsOf(person).some((rival) => rival.person !== person) || isSetAside(person))
    throw new HttpError(409, 'two people have been named under this ID: settle their review first');
  const spellings = identifiersOf(person).flatMap((one) => patients.authorities.spellings(one));
  // A further ID that two patients share is neither's own.
  const own = spellings.filter((one) => isSamePerson(patients.find(one) ?? person, person));
  const identities = [
    ...new Map(
      [person.identity, ...own].map((one) => [patientResourceId(one), identityOf(one)]),
    ).values(),
  ];
  const resourceIds = [
    ...new Set([...identities.map(patientResourceId), ...resourceIdsOf(patients, person)]),
  ];
  return {
    identities,
    resourceIds,
    shown: { ...identityOf(person.identity), ...charts.shown(person) },
  };
}

export async function requestErasure(
  context: ServiceContext,
  named: Identity,
  { dryRun, reason, agent }: ChangeRequest,
) {
  const { database } = context;
  refuseDuringUpgrade(context);
  const { shown, ...patient } = await personBehind(context, named);
  const { studies, unshown } = await imagesToErase(context, database, patient);
  const images = studies.reduce((sum, { instances }) => sum + instances, unshown.length);
  const found: Removed = {};
  for (const service of SERVICES)
    found[service] = (await eraseAt(context, service, patient, true)).removed;
  found.storescp = { studies: studies.length, images, ...found.storescp };
  if (!Object.values(found).flatMap(Object.values).some(Boolean))
    throw new HttpError(404, 'no service knows such a patient: check the issuer');
  const preview = { patient: shown, identities: patient.identities, found };
  if (dryRun) return { preview };
  const id = newChangeId();
  await database.transaction(async (transaction) => {
    await startErasure(transaction, id, { ...patient, reason, agent });
    const entities = [
      {
        type: 'resource',
        id: `Patient/${patientResourceId(shown)}`,
        details: { erasure: id },
      } as const,
    ];
    transaction.audit({
      kind: 'patient-erased',
      action: 'E',
      reason,
      agent,
      patientIds: patient.resourceIds,
      entities,
    });
  });
  return { id, preview };
}
