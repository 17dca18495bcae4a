import { type Migration, sql } from '@gantry/runtime';
import type { StoredPrincipal } from '../access/stored-principal.ts';

export const exportMigration: Migration = {
  name: 'exports',
  sql: `
    CREATE TABLE exports (
      id text PRIMARY KEY,
      -- What was asked for, and by whom.
      request jsonb NOT NULL,
      transaction_time timestamptz NOT NULL,
      -- running, completed, failed or cancelled.
      state text NOT NULL DEFAULT 'running',
      -- Where the next file begins.
      type_index integer NOT NULL DEFAULT 0,
      after_key bigint NOT NULL DEFAULT 0,
      files integer NOT NULL DEFAULT 0,
      failures integer NOT NULL DEFAULT 0,
      due_at timestamptz NOT NULL DEFAULT now(),
      expires_at timestamptz
    );

    CREATE TABLE export_files (
      export_id text NOT NULL REFERENCES exports ON DELETE CASCADE,
      number integer NOT NULL,
      type text NOT NULL,
      count integer NOT NULL,
      patient_ids text[] NOT NULL,
      PRIMARY KEY (export_id, number)
    )`,
};

export interface ExportRequest {
  url: string;
  base: string;
  principal: StoredPrincipal;
  breaksTheGlass?: boolean;
  level: 'system' | 'patient' | 'group';
  /** Absent: all patients. */
  patientIds?: string[];
  types: string[];
  /** Searches as `Type?query`. A type that has some is limited to what meets any of them. */
  typeFilters: string[];
  since?: string;
  traceparent: string;
}

export interface ExportJob {
  id: string;
  request: ExportRequest;
  transactionTime: Date;
  state: string;
  typeIndex: number;
  afterKey: number;
  files: number;
  expiresAt: Date | null;
  expired: boolean;
}

export const jobColumns = sql`
  id, request, transaction_time AS "transactionTime", state, type_index AS "typeIndex",
  after_key AS "afterKey", files, expires_at AS "expiresAt",
  coalesce(expires_at <= now(), false) AS expired`;

export const EXPORTS_PATH = '_exports';

export const blobPrefix = (exportId: string) => `exports/${exportId}/`;

export const blobKey = (exportId: string, number: number) =>
  `${blobPrefix(exportId)}${number}.ndjson`;
