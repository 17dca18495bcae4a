import { Principal } from '@gantry/runtime';

/** A Principal as JSON, kept for work that goes on after its request. */
export type StoredPrincipal = Pick<Principal, 'subject' | 'scopes' | 'patientId'>;

export const revived = ({ subject, scopes, patientId }: StoredPrincipal) =>
  new Principal(subject, scopes, patientId);
