// Which resources a token reaches. Every read, of whatever kind, goes through `reach`.
import {
  type Grant,
  type Interaction,
  type Principal,
  Scope,
  type Sql,
  sql,
} from '@gantry/runtime';
import { refusal } from '../formats/outcome.ts';

export interface Access {
  principal: Principal;
  breaksTheGlass?: boolean;
  /** The data leaves for a purpose that is not known, so a denial for any purpose binds. */
  secondaryUse?: boolean;
}

/** What a patient's record refers to, and which describes no person. */
const READABLE_BY_PATIENTS = new Set([
  'Endpoint',
  'Location',
  'Medication',
  'Organization',
  'SubscriptionTopic',
]);

/** These belong to the client that made them, and are in nobody's record. */
export const isOwned = (type: string) => type === 'Subscription';

export const ownerOf = ({ subject, patientId }: Principal) =>
  JSON.stringify([subject, patientId ?? '']);

export function requireGrant({ principal }: Access, type: string, interaction: Interaction): Grant {
  const grant = principal.grant(type, interaction);
  if (grant) return grant;
  throw refusal(403, 'forbidden', `This needs a scope such as user/${type}.${interaction}`);
}

/** Whether a patient's grant reaches only that patient's resources of the type. */
export function isConfined(type: string, interaction: Interaction): boolean {
  const reading = interaction === 'r' || interaction === 's';
  return !isOwned(type) && !(reading && READABLE_BY_PATIENTS.has(type));
}

/**
 * True of the rows of `resources` (named `r`) of one type that the token may reach. For a past
 * version, `patients` names the patients of that version.
 */
export function reach(
  access: Access,
  type: string,
  interaction: Interaction,
  patients: Sql = sql`r.patient_ids`,
): Sql {
  const grant = access.principal.grant(type, interaction);
  if (!grant) return sql`false`;
  if (isOwned(type)) {
    // An operator may see and end what a client left behind. An update would lend it their scopes.
    const oversees = access.principal.has(Scope.OperationsWrite) && interaction !== 'u';
    return oversees ? sql`true` : sql`r.owner = ${ownerOf(access.principal)}`;
  }
  if (grant.patientId) {
    // A resource about several patients would tell one of them about the others.
    const own = sql`${patients} = ARRAY[${grant.patientId}::text]`;
    return isConfined(type, interaction) ? own : sql`true`;
  }
  // A Consent stays readable, or nobody could learn of it or withdraw it.
  if (access.breaksTheGlass || type === 'Consent') return sql`true`;
  return sql`NOT ${isDenied(access, patients)}`;
}

function isDenied({ principal, secondaryUse = false }: Access, patients: Sql): Sql {
  const applies = (rule: Sql) => sql`
    tstzrange(${rule}.starts_at, greatest(${rule}.starts_at, coalesce(${rule}.ends_at, 'infinity')))
      @> now()
    AND coalesce(r.type = ANY (${rule}.types), ${rule}.types IS NULL)
    AND coalesce(r.type || '/' || r.id = ANY (${rule}.resources), ${rule}.resources IS NULL)
    AND coalesce(${principal.subject} = ANY (${rule}.actors), ${rule}.actors IS NULL)
    AND (${rule}.purposes IS NULL
         OR CASE WHEN ${secondaryUse}::boolean THEN ${rule}.denies
                 ELSE 'TREAT' = ANY (${rule}.purposes) END)`;
  // A Consent moves with a merge, but a retired Patient and past versions stay under the old id.
  const survivors = sql`ARRAY(SELECT patient_id FROM patient_aliases WHERE alias = ANY (${patients}))`;
  // OFFSET 0 keeps this a filter on the rows found, whatever the statistics say.
  return sql`EXISTS (
    SELECT FROM consent_rules denial
    WHERE denial.denies AND denial.patient_id = ANY (${patients} || ${survivors})
      AND ${applies(sql`denial`)}
      AND NOT EXISTS (
        SELECT FROM consent_rules permit
        WHERE permit.consent_id = denial.consent_id AND permit.parent = denial.rule
          AND ${applies(sql`permit`)})
    OFFSET 0)`;
}

/** Says the same to a patient whether or not the resource exists. */
export function outOfReach(access: Access, type: string, interaction: Interaction) {
  if (isOwned(type)) return refusal(403, 'forbidden', `This ${type} belongs to another client`);
  return access.principal.grant(type, interaction)?.patientId
    ? refusal(403, 'forbidden', "A patient's token reaches only that patient's own record")
    : refusal(403, 'suppressed', "The patient's Consent denies this access");
}
