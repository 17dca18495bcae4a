import { Tag } from '@gantry/dicom';
import { type Condition, isUniversal, likePattern, type QueryKey } from '@gantry/dicom/matching';
import { type Sql, sql } from '@gantry/runtime';
import { heldTags, type Level, reaches } from './levels.ts';

interface Column {
  level: Level;
  value: Sql;
}

/** These columns hold comparable text, so SQL alone decides on their keys. */
const columns = new Map<number, Column>([
  [Tag.PatientID, { level: 'PATIENT', value: sql`p.id` }],
  [Tag.IssuerOfPatientID, { level: 'PATIENT', value: sql`p.issuer` }],
  [Tag.PatientBirthDate, { level: 'PATIENT', value: sql`replace(p.birth_date, '.', '')` }],
  [Tag.PatientSex, { level: 'PATIENT', value: sql`p.sex` }],
  [Tag.StudyInstanceUID, { level: 'STUDY', value: sql`st.uid` }],
  [Tag.StudyDate, { level: 'STUDY', value: sql`st.date` }],
  [Tag.AccessionNumber, { level: 'STUDY', value: sql`st.accession_number` }],
  [Tag.StudyID, { level: 'STUDY', value: sql`st.study_id` }],
  [Tag.StudyDescription, { level: 'STUDY', value: sql`st.description` }],
  [Tag.SeriesInstanceUID, { level: 'SERIES', value: sql`se.uid` }],
  [Tag.Modality, { level: 'SERIES', value: sql`se.modality` }],
  [Tag.SeriesNumber, { level: 'SERIES', value: sql`coalesce(se.number::text, '')` }],
  [Tag.SeriesDescription, { level: 'SERIES', value: sql`se.description` }],
  [Tag.BodyPartExamined, { level: 'SERIES', value: sql`se.body_part` }],
  [Tag.SOPInstanceUID, { level: 'IMAGE', value: sql`i.uid` }],
  [Tag.SOPClassUID, { level: 'IMAGE', value: sql`i.sop_class_uid` }],
  [Tag.InstanceNumber, { level: 'IMAGE', value: sql`coalesce(i.number::text, '')` }],
]);

/** Attributes of a study that gather the values of its members. */
const gathered = new Map<number, number>([
  [Tag.ModalitiesInStudy, Tag.Modality],
  [Tag.SOPClassesInStudy, Tag.SOPClassUID],
]);

const members: Record<Level, (condition: Sql) => Sql> = {
  PATIENT: (condition) =>
    sql`EXISTS (SELECT FROM studies st WHERE st.patient_key = p.key AND ${condition})`,
  STUDY: (condition) =>
    sql`EXISTS (SELECT FROM series se WHERE se.study_key = st.key AND ${condition})`,
  SERIES: (condition) =>
    sql`EXISTS (SELECT FROM instances i WHERE i.series_key = se.key AND ${condition})`,
  IMAGE: (condition) => condition,
};

/** A key of a lower level asks for a member that meets it. */
function seenFrom(level: Level, holder: Level, condition: Sql): Sql {
  return (['SERIES', 'STUDY', 'PATIENT'] as const)
    .filter((step) => reaches(step, level) && !reaches(step, holder))
    .reduce((inner, step) => members[step](inner), condition);
}

const anyOf = (conditions: Sql[]) => sql`(${sql.join(conditions, ' OR ')})`;

function compare(value: Sql, condition: Condition): Sql | undefined {
  switch (condition.kind) {
    case 'empty':
      return sql`${value} = ''`;
    case 'values':
      return sql`${value} = ANY(${condition.values})`;
    case 'wildcard':
      return anyOf(condition.patterns.map((pattern) => sql`${value} LIKE ${likePattern(pattern)}`));
    case 'range':
      return sql`${value} BETWEEN ${condition.from ?? '0'} AND ${condition.to ?? '99999999'}`;
    default:
      return undefined;
  }
}

function exactly({ tag, condition }: QueryKey, level: Level): Sql | undefined {
  const column = columns.get(gathered.get(tag) ?? tag);
  const compared = column && compare(column.value, condition);
  if (!column || !compared) return undefined;
  if (!gathered.has(tag)) return seenFrom(level, column.level, compared);
  return seenFrom(level, 'STUDY', seenFrom('STUDY', column.level, compared));
}

function namePatterns(condition: Condition): string[] {
  if (condition.kind === 'values') return condition.values;
  return condition.kind === 'wildcard' ? condition.patterns : ['*'];
}

/** Lets through every row that the key could match, and few others. */
function roughly({ tag, condition }: QueryKey): Sql | undefined {
  if (tag === Tag.PatientName) {
    return anyOf(
      namePatterns(condition).map(
        // A name with several component groups is also found by any one of them.
        (pattern) => sql`p.folded_name LIKE ${likePattern(pattern)}
          OR p.folded_name LIKE '%=%' AND p.folded_name LIKE ${likePattern(`*${pattern}*`)}`,
      ),
    );
  }
  if (tag === Tag.ReferringPhysicianName) {
    const name = sql`st.referring_physician_name`;
    const words = namePatterns(condition).map((pattern) => `%${/[A-Z0-9]+/.exec(pattern) ?? ''}%`);
    return sql`(${name} !~ '^[ -~]*$' OR upper(${name} COLLATE "C") LIKE ANY(${words}))`;
  }
  if (tag === Tag.StudyDate && condition.kind === 'period') {
    const [from, to] = [condition.from, condition.to].map((moment) => moment?.slice(0, 8));
    return compare(sql`st.date`, { kind: 'range', from, to });
  }
  return undefined;
}

/** Whether a key with this tag is matched at this level, or only returned. */
export function canMatch(level: Level, tag: number): boolean {
  if (columns.has(tag) || gathered.has(tag)) return true;
  return level === 'IMAGE' || heldTags(level).includes(tag);
}

export interface Plan {
  where: Sql[];
  /** The keys that each row must still be matched against. */
  remaining: QueryKey[];
}

export function planQuery(level: Level, keys: readonly QueryKey[]): Plan {
  // The feed tells of patients who have no images.
  const plan: Plan = {
    where: level === 'PATIENT' ? [members.PATIENT(sql`true`)] : [],
    remaining: [],
  };
  for (const key of keys.filter((each) => !isUniversal(each))) {
    const exact = exactly(key, level);
    const isPatientKey = heldTags('PATIENT').includes(key.tag);
    const condition = exact ?? (isPatientKey || level !== 'PATIENT' ? roughly(key) : undefined);
    if (condition) plan.where.push(condition);
    if (!exact) plan.remaining.push(key);
  }
  return plan;
}
