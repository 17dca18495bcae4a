import { sql } from '@gantry/runtime';
import type { Corrections } from '../corrections/corrections.ts';

/** All that it takes to send an instance. */
export interface StoredObject {
  key: number;
  sopInstanceUid: string;
  sopClassUid: string;
  transferSyntaxUid: string;
  blobKey: string;
  dataSetOffset: number;
  size: number;
  corrections: Corrections | null;
  revision: number;
  signature: Buffer | null;
  awaitsSignature: boolean;
}

/** The select list of a `StoredObject`, over `instances i`. */
export const objectColumns = sql`
  i.key, i.uid AS "sopInstanceUid", i.sop_class_uid AS "sopClassUid",
  i.transfer_syntax_uid AS "transferSyntaxUid", i.blob_key AS "blobKey",
  i.data_set_offset AS "dataSetOffset", i.size, i.corrections, i.revision, i.signature,
  i.sign_at IS NOT NULL AS "awaitsSignature"`;
