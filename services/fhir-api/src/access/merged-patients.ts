import { Principal, type ServiceContext, sql } from '@gantry/runtime';

/** A token for a patient who has been merged away reaches the survivor, as it does in DICOMweb. */
export function followMergedPatients({ http, database }: ServiceContext): void {
  http.addHook('onRequest', async (request) => {
    const { subject, scopes, patientId } = request.principal;
    if (!patientId) return;
    const [survivor] = await database.query<{ id: string }>(sql`
      SELECT patient_id AS id FROM patient_aliases WHERE alias = ${patientId}`);
    if (!survivor) return;
    request.principal = new Principal(subject, scopes, survivor.id);
    if (request.grant?.patientId) request.grant = { patientId: survivor.id };
  });
}
