import { z } from 'zod';

const SINGLE_BYTE = '(100|101|109|110|126|127|138|144|148|166|203|13)';
const EXTENDED = `ISO 2022 IR (6|58|87|149|159|${SINGLE_BYTE})`;
const CHARACTER_SET = new RegExp(
  `^(ISO_IR (6|192|${SINGLE_BYTE})|GB18030|GBK|(${EXTENDED})?(\\\\${EXTENDED})+|${EXTENDED})$`,
);

export const worklistFields = {
  characterSet: z
    .string()
    .max(96)
    .regex(CHARACTER_SET, 'must be a value of Specific Character Set, such as ISO_IR 100')
    .optional()
    .describe(
      "The character set of answers to the device. Absent: the query's own, or one that holds the text.",
    ),
  worklist: z
    .strictObject({
      scope: z
        .enum(['All', 'Station', 'Modalities'])
        .default('All')
        .describe(
          'The steps that the device sees: all, those of its station, or of its modalities.',
        ),
      completeOnImages: z
        .boolean()
        .default(true)
        .describe("Whether the device's images complete a step for which no MPPS has come."),
      mppsChecks: z
        .enum(['Standard', 'Lenient'])
        .default('Standard')
        .describe(
          'Lenient takes an N-CREATE that lacks type 1 attributes, and skips what an N-SET may not change.',
        ),
    })
    .prefault({})
    .describe("The device's worklist and MPPS."),
};
