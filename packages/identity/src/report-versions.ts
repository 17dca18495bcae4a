export interface ReportVersion {
  /** FHIR's diagnostic-report-status. */
  status: string | undefined;
  /** The result's time, as an ISO 8601 instant. */
  issued: string | undefined;
}

const ranks: Record<string, number | undefined> = {
  registered: 1,
  partial: 2,
  preliminary: 2,
  final: 3,
  cancelled: 3,
  'entered-in-error': 3,
  amended: 4,
  appended: 4,
  corrected: 4,
};

/** Why a version must not take the place of the current one, if it must not. */
export function whyOutdated(
  current: ReportVersion,
  given: ReportVersion,
): 'older' | 'earlier-status' | undefined {
  const [now, then] = [current, given].map(({ issued }) => Date.parse(issued ?? ''));
  if (now && then && now !== then) return then < now ? 'older' : undefined;
  const withdraws = given.status === 'cancelled' || given.status === 'entered-in-error';
  const [rank = 0, givenRank = rank] = [ranks[current.status ?? ''], ranks[given.status ?? '']];
  return givenRank < rank && !withdraws ? 'earlier-status' : undefined;
}

const conflictTag = (code: string, display: string) => ({
  system: 'urn:gantry:conflict',
  code,
  display,
});

/** In `meta.tag` of a resource that waits for a person, such as a report kept without its link. */
export const CONFLICT_TAGS = {
  order: conflictTag(
    'other-patients-order',
    "Names the study or accession number of another patient's order",
  ),
  patient: conflictTag(
    'replaced-by-feed',
    'The HL7 feed has given the identifier of this patient to someone else',
  ),
  study: conflictTag(
    'other-patients-study',
    "Names the study or accession number of another patient's images",
  ),
};
