import type { DataSet } from '@gantry/dicom';
import { type ServiceContext, sql, type Transaction } from '@gantry/runtime';
import { metadataOf } from '../catalog/metadata.ts';
import { type Corrections, withChanges } from '../corrections/corrections.ts';
import { type KeptFile, retireFile } from '../files/kept-file.ts';

interface Row {
  uid: string;
  corrections: Corrections | null;
  studyInstanceUid: string;
  seriesInstanceUid: string;
  sha256: Buffer;
}

/** Points an instance at another file of the same image. False if it no longer has `from`. */
export async function swapFile(
  { site }: ServiceContext,
  transaction: Transaction,
  from: { key: number; blobKey: string },
  file: KeptFile,
  header: DataSet,
): Promise<boolean> {
  const [row] = await transaction.query<Row>(sql`
    SELECT i.uid, i.corrections, i.sha256, st.uid AS "studyInstanceUid", se.uid AS "seriesInstanceUid"
    FROM instances i JOIN series se ON se.key = i.series_key JOIN studies st ON st.key = se.study_key
    WHERE i.key = ${from.key} AND i.blob_key = ${from.blobKey}
    FOR NO KEY UPDATE OF i`);
  if (!row) return false;
  await transaction.query(sql`
    UPDATE instances
    SET blob_key = ${file.blobKey}, data_set_offset = ${file.dataSetOffset}, size = ${file.size},
        sign_at = CASE WHEN sign_at IS NOT NULL THEN now() END
    WHERE key = ${from.key}`);
  if (!row.sha256.equals(file.sha256)) {
    await transaction.query(sql`
      UPDATE instances SET
        transfer_syntax_uid = ${file.transferSyntaxUid}, sha256 = ${file.sha256},
        metadata = ${metadataOf(withChanges(header, row.corrections), row)}, compression = NULL,
        revision = revision + 1, signature = NULL,
        sign_at = CASE WHEN ${site.current.spec.signing.enabled} THEN now() END
      WHERE key = ${from.key}`);
  }
  await retireFile(transaction, row.uid, from.blobKey);
  return true;
}
