import { parsePatientMatching } from '@gantry/identity';
import { z } from 'zod';
import { aeTitle, uid } from '../fields.ts';
import {
  coercionRules,
  compressionRule,
  differingDuplicates,
  missingPatientId,
  seriesStoredDelaySeconds,
} from '../storage-fields.ts';

function kind(what: string) {
  return z
    .strictObject({
      enabled: z.boolean().default(true).describe('Take objects of this kind.'),
      sopClasses: z.array(uid).max(256).default([]).describe('Only these classes. Empty: all.'),
      transferSyntaxes: z
        .array(uid)
        .max(64)
        .default([])
        .describe('Only these syntaxes, the preferred one first. Empty: all, lossless first.'),
    })
    .prefault({})
    .describe(what);
}

const accept = z
  .strictObject({
    image: kind('Still and multi-frame images.'),
    video: kind('Video images.'),
    waveform: kind('Waveforms, such as ECGs.'),
    sr: kind('Structured reports and key object selections.'),
    other: kind('All other standard classes, such as PDFs and RT plans.'),
    private: kind("Vendors' own classes."),
  })
  .prefault({})
  .describe('The SOP classes and transfer syntaxes that the archive takes.');

const limits = z
  .strictObject({
    maxPduLength: z
      .int()
      .min(4096)
      .max(16 << 20)
      .default(1 << 20)
      .describe('The longest PDU that the archive receives, in bytes.'),
    maxOperations: z
      .int()
      .min(1)
      .max(256)
      .default(16)
      .describe('Outstanding operations granted to a device that asks for asynchronous ones.'),
    largeObjectsAtOnce: z
      .int()
      .min(1)
      .default(16)
      .describe('Objects over 4 MiB that one replica receives at once; further ones wait.'),
    reserveMebibytes: z
      .int()
      .min(0)
      .optional()
      .describe(
        'Images are refused while their volume has less than this free. Default: 1% of it, and at most 1024.',
      ),
    maxValueLength: z
      .int()
      .min(1024)
      .optional()
      .describe('The longest value other than pixel data, in bytes. Default: any.'),
    maxHeaderBytes: z
      .int()
      .min(65_536)
      .default(64 << 20)
      .describe("The most that an object's attributes may take, not counting bulk data."),
    maxInflatedBytes: z
      .int()
      .min(65_536)
      .default(512 << 20)
      .describe('The most that a deflated object may inflate to.'),
  })
  .prefault({})
  .describe('What the archive refuses as too large.');

const patients = z
  .strictObject({
    matching: z
      .string()
      .max(1024)
      .superRefine((expression, issues) => {
        try {
          parsePatientMatching(expression);
        } catch (error) {
          issues.addIssue(error instanceof Error ? error.message : String(error));
        }
      })
      .optional()
      .describe(
        "When an image is taken to be of a known patient, in dcm4chee's notation. Default: Gantry's own rules.",
      ),
    missingId: missingPatientId.default('Accept').describe('For an image with no Patient ID.'),
    missingName: z
      .enum(['Accept', 'Refuse'])
      .default('Accept')
      .describe("For an image with no Patient's Name."),
    generatedIdPattern: z
      .string()
      .max(64)
      .regex(
        /^[ -[\]-~]*(#{8}|\${8})[ -[\]-~]*$/,
        'must be printable ASCII with a run of at least eight "#" or "$"',
      )
      .default('GANTRY-$$$$$$$$$$$$')
      .describe('Each `$` is a digit drawn from the study, and each `#` from name and birth date.'),
    generatedIdIssuer: z
      .string()
      .max(64)
      .optional()
      .describe("The issuer of generated IDs. Default: the site's."),
    keepReplacedId: z
      .boolean()
      .default(false)
      .describe('Also put an ID that a generated one replaced in Other Patient IDs Sequence.'),
  })
  .prefault({})
  .describe('Whose image it is.');

export const storage = z
  .strictObject({
    aeTitle: aeTitle.default('GANTRY').describe('The AE title of the archive.'),
    otherAeTitles: z
      .array(aeTitle)
      .max(32)
      .default([])
      .describe('Further titles that the archive answers to.'),
    accept,
    limits,
    patients,
    supplyByAddress: z
      .boolean()
      .default(false)
      .describe('An undeclared caller gets the `supply` of the devices at its address.'),
    coercions: coercionRules.describe("Changes to every image, after those of the image's device."),
    differingDuplicates: differingDuplicates
      .default('Quarantine')
      .describe('For a known SOP Instance UID that arrives with other content.'),
    append: z
      .enum(['Anyone', 'SameDevice'])
      .default('Anyone')
      .describe('Who may add to a study that another device began.'),
    hideIncorrectWorklistEntry: z
      .boolean()
      .default(true)
      .describe('Quarantine the images of an MPPS discontinued for a wrong worklist entry.'),
    pathLayout: z
      .array(z.enum(['CallingAE', 'Year', 'Month', 'Day', 'Hour', 'StudyDate', 'Study', 'Series']))
      .max(8)
      .default(['Year', 'Month', 'Day', 'Hour'])
      .describe("The folders of a stored file's path. Times are those of receipt."),
    referencedDirectories: z
      .array(z.string().max(1024).regex(/^\/.+/, 'must be an absolute path other than /'))
      .max(16)
      .default([])
      .describe('Directories from which a device may have a file taken by its Retrieve URI.'),
    seriesStoredDelaySeconds: seriesStoredDelaySeconds
      .default(2)
      .describe('How long a series must be quiet before it is announced and audited.'),
    compression: z
      .array(compressionRule)
      .max(64)
      .default([])
      .describe('The first rule that matches an uncompressed image decides how it is kept.'),
    scrub: z
      .strictObject({
        mebibytesPerSecond: z
          .number()
          .min(0)
          .max(10_000)
          .default(5)
          .describe('How fast it reads. 0 turns it off.'),
        pauseHours: z
          .int()
          .min(1)
          .max(8760)
          .default(24)
          .describe('From the end of one pass to the start of the next.'),
      })
      .prefault({})
      .describe('Reads every stored file back in the background, and checks it against its hash.'),
    commitmentRetryHours: z
      .int()
      .min(1)
      .max(720)
      .default(72)
      .describe('How long a storage commitment report is tried before it is given up.'),
  })
  .prefault({})
  .describe('How the archive takes in images.');
