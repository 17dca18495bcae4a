import type { Migration } from '@gantry/runtime';

export const checksumsMigration: Migration = {
  name: 'checksums',
  sql: `
-- See files/checksum.ts. An image without one is checked by its SHA-256.
ALTER TABLE instances ADD checksum bytea`,
};
