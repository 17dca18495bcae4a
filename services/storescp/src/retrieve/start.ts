import type { Migration } from '@gantry/runtime';
import type { Archive } from '../archive.ts';
import { registerDicomweb } from '../dicomweb/routes.ts';
import { startForwarding } from '../forwarding/forwarder.ts';
import { forwardingMigration } from '../forwarding/schema.ts';
import { consentMigration, followConsents, patientResourceMigration } from '../query/audience.ts';

const searchMigration: Migration = {
  name: 'search',
  sql: `
CREATE INDEX ON patients (id text_pattern_ops);
CREATE INDEX ON patients (key) WHERE folded_name LIKE '%=%';
`,
};

export const retrievalMigrations = [
  searchMigration,
  consentMigration,
  forwardingMigration,
  patientResourceMigration,
];

/** Starts all that leaves the archive, but for the DIMSE services, which each association gets. */
export function startRetrieval(archive: Archive): void {
  followConsents(archive.context);
  registerDicomweb(archive);
  startForwarding(archive.context);
}
