import type { FindStudyOwnersRequest, FindStudyOwnersResponse, StudyOwner } from '@gantry/proto';
import { type Queryable, sql } from '@gantry/runtime';

export async function findStudyOwners(
  database: Queryable,
  request: FindStudyOwnersRequest,
): Promise<FindStudyOwnersResponse> {
  const plain = (texts: string[]) => texts.filter((text) => text && !text.includes('\0'));
  const studies = await database.query<StudyOwner>(sql`
    SELECT st.uid AS "studyInstanceUid", st.accession_number AS "accessionNumber",
      json_build_object('issuer', p.issuer, 'id', p.id) AS patient
    FROM studies st JOIN patients p ON p.key = st.patient_key
    WHERE st.uid = ANY (${plain(request.studyInstanceUids)})
      OR st.accession_number = ANY (${plain(request.accessionNumbers)})
    LIMIT 1000`);
  return { studies };
}
