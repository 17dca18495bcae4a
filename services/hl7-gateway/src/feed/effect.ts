import type { Records } from '../records/records.ts';

/** What a message does. It is worked out first, so that its `keys` are loaded in one query. */
export interface Effect {
  keys: string[];
  /** The studies that it names, whose owners the archive is asked for first. */
  studies?: { uids: string[]; accessions: string[] };
  apply(records: Records): Promise<void>;
}
