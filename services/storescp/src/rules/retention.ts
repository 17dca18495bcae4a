import type { DicomDate } from '@gantry/dicom';
import { fromInstant, parseDate } from '@gantry/dicom';
import type { RetentionRule } from '@gantry/site';

export interface StudyFacts {
  /** DA values, which may be empty or wrong. */
  date: string;
  birthDate: string;
  /** When its last image came, or when it was last filed anew. */
  arrivedAt: Date;
  isOrdered: boolean;
  series: { modality: string; callingAeTitle: string }[];
}

/** The end of that day in UTC, so many years and days later. */
const after = ({ year, month, day }: DicomDate, years: number, days = 0) =>
  Date.UTC(year + years, month - 1, day + days + 1);

/**
 * A device whose clock has been reset dates today's images decades ago. That shows if the study is of
 * an order that came here, or is dated before its patient's birth or before there were digital images.
 */
function startOf({ date, birthDate, arrivedAt, isOrdered }: StudyFacts): DicomDate {
  const given = parseDate(date);
  const isPlausible = given && given.year > 1970 && !isOrdered && date >= birthDate;
  return isPlausible ? given : fromInstant(arrivedAt, 'UTC');
}

/** In milliseconds; Infinity for never. */
function endOf(rule: RetentionRule, study: StudyFacts): number {
  const { keepYears = 0, keepDays = 0, keepDaysAfterArrival, keepUntilPatientAge } = rule;
  const born = parseDate(study.birthDate);
  const isKnown = born !== undefined && born.year > 1900;
  return Math.max(
    keepYears + keepDays > 0 ? after(startOf(study), keepYears, keepDays) : 0,
    study.arrivedAt.getTime() + keepDaysAfterArrival * 86_400_000,
    keepUntilPatientAge === undefined ? 0 : isKnown ? after(born, keepUntilPatientAge) : Infinity,
  );
}

/** The rules that cover a study, if together they let it go. A series that no rule covers keeps it. */
export function expiredUnder(
  rules: readonly RetentionRule[],
  study: StudyFacts,
  now: Date,
): RetentionRule[] | undefined {
  const admits = (list: readonly string[], value: string) =>
    list.length === 0 || list.includes(value);
  const ofSeries = study.series.map(({ modality, callingAeTitle }) =>
    rules.filter(
      (rule) => admits(rule.modalities, modality) && admits(rule.callingAeTitles, callingAeTitle),
    ),
  );
  const covering = [...new Set(ofSeries.flat())];
  const isCovered = covering.length > 0 && ofSeries.every((some) => some.length > 0);
  return isCovered && covering.every((rule) => endOf(rule, study) <= now.getTime())
    ? covering
    : undefined;
}
