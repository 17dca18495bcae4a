import { z } from 'zod';
import { aeTitle, modalityList, namedList, objectName } from '../fields.ts';

const days = z.int().min(0).max(73_000);

export const NEEDS_A_PERIOD = 'set keepYears or keepDays';

const rule = z
  .strictObject({
    name: objectName.describe('Names the rule in the preview and in the audit trail.'),
    modalities: modalityList.describe('It covers only series of these modalities. Empty: all.'),
    callingAeTitles: z
      .array(aeTitle)
      .max(256)
      .default([])
      .describe('It covers only series that these devices sent. Empty: all.'),
    keepYears: z.int().min(0).max(200).optional().describe("Years from the study's date."),
    keepDays: days.optional().describe("Days from the study's date, added to `keepYears`."),
    keepDaysAfterArrival: days
      .default(30)
      .describe("Days from the study's last image, however old the study is."),
    keepUntilPatientAge: z
      .int()
      .min(1)
      .max(150)
      .optional()
      .describe(
        'Keep it until the patient is so many years old, and for ever without a birth date.',
      ),
    committedBy: aeTitle
      .optional()
      .describe('Keep it until the archive with this AE title has committed each of its images.'),
  })
  .refine(({ keepYears, keepDays }) => (keepYears ?? keepDays) !== undefined, NEEDS_A_PERIOD);

export type RetentionRule = z.infer<typeof rule>;

export const retentionRules = namedList(rule, 'retention rule');

export const retention = z
  .strictObject({
    binDays: days
      .default(30)
      .describe('How long deleted images can be restored, before they are removed.'),
    enabled: z
      .boolean()
      .default(false)
      .describe('Whether the rules delete. They can be previewed either way.'),
    rules: retentionRules.describe(
      'A study is deleted once a rule covers each of its series, and no rule that covers one keeps it.',
    ),
  })
  .prefault({})
  .describe('When the archive lets images go.');
