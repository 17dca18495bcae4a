import { z } from 'zod';
import {
  coercionRules,
  differingDuplicates,
  missingPatientId,
  seriesStoredDelaySeconds,
} from '../storage-fields.ts';

const text = (description: string) => z.string().min(1).max(64).optional().describe(description);
const flag = (description: string) => z.boolean().default(false).describe(description);

const supply = z
  .strictObject({
    issuerOfPatientId: text("Issuer of Patient ID. Default: the site's."),
    issuerOfAccessionNumber: z
      .strictObject({
        namespace: text('Local Namespace Entity ID.'),
        universalId: text('Universal Entity ID.'),
        universalIdType: z
          .enum(['DNS', 'EUI64', 'ISO', 'URI', 'UUID', 'X400', 'X500'])
          .default('ISO')
          .describe('Universal Entity ID Type.'),
      })
      .refine((issuer) => issuer.namespace ?? issuer.universalId, 'set namespace or universalId')
      .optional()
      .describe('The item of Issuer of Accession Number Sequence.'),
    institutionName: text('Institution Name.'),
    departmentName: text('Institutional Department Name.'),
  })
  .prefault({})
  .describe("Values for the device's images that lack them.");

export const storageFields = {
  storage: z
    .strictObject({
      supply,
      coercions: coercionRules.describe("Changes to the device's images, in order."),
      warnOnCoercion: flag('Answer B000 when an image was corrected or coerced.'),
      warnOnQuarantine: flag('Answer B007, with the reason, when an image is held in quarantine.'),
      missingPatientId: missingPatientId
        .optional()
        .describe("For an image with no Patient ID. Default: the site's."),
      generateIdWhenUnscheduled: flag('Replace the Patient ID of a study that has no order.'),
      acceptUidMismatch: flag("Take an image whose SOP Instance UID is not its command's."),
      differingDuplicates: differingDuplicates
        .optional()
        .describe("For a known SOP Instance UID with other content. Default: the site's."),
      appendToAnyStudy: flag("Exempt the device from the site's `append: SameDevice`."),
      onlyKnownInstances: flag('Refuse instances that the archive does not already hold.'),
      seriesStoredDelaySeconds: seriesStoredDelaySeconds
        .optional()
        .describe("How long a series must be quiet before it is announced. Default: the site's."),
      commitmentReport: z
        .enum(['SameAssociation', 'NewAssociation', 'SameAssociationOnly'])
        .default('SameAssociation')
        .describe('Where a commitment report goes first. Only the last does without `address`.'),
    })
    .prefault({})
    .describe("How the archive treats the device's images."),
};
