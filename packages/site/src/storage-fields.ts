import { isKeyword, Tag, vrInfo, vrOf } from '@gantry/dicom';
import { z } from 'zod';
import { aeTitle, uid } from './fields.ts';

const isText = (name: string) => isKeyword(name) && vrInfo[vrOf(Tag[name])].type === 'text';

const keyword = z
  .string()
  .max(64)
  .regex(/^[A-Za-z0-9]+$/, { abort: true, error: 'must be a keyword, such as StudyDescription' })
  .refine(isText, 'must be the DICOM keyword of a text attribute, such as StudyDescription');

/** The UIDs that place an image cannot be coerced, nor what says how to decode it. */
const FIXED =
  /^(SOP(Class|Instance)UID|(Study|Series)InstanceUID|SpecificCharacterSet|PhotometricInterpretation|NumberOfFrames)$/;

export const coercionRules = z
  .array(
    z
      .strictObject({
        attribute: keyword
          .refine((name) => !FIXED.test(name), 'this attribute cannot be coerced')
          .describe('The keyword of the top-level text attribute to change.'),
        action: z
          .enum(['Set', 'Supply', 'Remove'])
          .default('Set')
          .describe('`Supply` sets the attribute only when it is absent or empty.'),
        value: z
          .string()
          .max(1024)
          .refine(
            (value) => (value.match(/(?<=\{)\w+(?=\})/g) ?? []).every(isText),
            'what is in braces must be the DICOM keyword of a text attribute',
          )
          .optional()
          .describe('The new value. `{Keyword}` stands for the value of that attribute.'),
        when: z
          .array(
            z.strictObject({
              attribute: keyword.describe('The keyword of the attribute to test.'),
              matches: z
                .string()
                .max(1024)
                .describe('Its whole value, with the wildcards `*` and `?`. Empty: no value.'),
            }),
          )
          .max(8)
          .default([])
          .describe('Conditions that must all hold.'),
      })
      .refine(
        (rule) => (rule.action === 'Remove') === (rule.value === undefined),
        'Set and Supply need a value, and Remove takes none',
      ),
  )
  .max(64)
  .default([]);

export const missingPatientId = z.enum(['Accept', 'Refuse', 'Generate']);
export const differingDuplicates = z.enum(['Quarantine', 'Replace', 'Refuse']);
export const seriesStoredDelaySeconds = z.int().min(0).max(86_400);

function conditions(description: string) {
  const any = (value: z.ZodString, what: string) =>
    z.array(value).max(64).default([]).describe(what);
  const code = z.string().min(1).max(16);
  return z
    .strictObject({
      callingAeTitles: any(aeTitle, 'Calling AE titles.'),
      calledAeTitles: any(aeTitle, 'Called AE titles.'),
      photometricInterpretations: any(code, 'Photometric Interpretations.'),
      sopClasses: any(uid, 'SOP Class UIDs.'),
      imageTypes: any(code, 'Values of Image Type, such as LOCALIZER.'),
      bodyParts: any(code, 'Values of Body Part Examined.'),
    })
    .prefault({})
    .describe(description);
}

export const compressionRule = z.strictObject({
  when: conditions('The image must match one value of every list that is given.'),
  unless: conditions('The image must match no value of any list.'),
  codec: z
    .enum(['None', 'RLE', 'JPEGLossless', 'JPEGLS', 'JPEG2000', 'JPEGLossy'])
    .describe('All but `JPEGLossy` are lossless. `None` exempts the image from later rules.'),
  quality: z.int().min(1).max(100).default(75).describe('The quality of `JPEGLossy`.'),
  derivationDescription: z
    .string()
    .max(1024)
    .regex(/^[ -~]*$/, 'must be printable ASCII')
    .optional()
    .describe('The Derivation Description that `JPEGLossy` writes.'),
});
export type CompressionRule = z.infer<typeof compressionRule>;
export type CoercionRule = z.infer<typeof coercionRules>[number];
