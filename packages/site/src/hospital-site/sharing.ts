import { z } from 'zod';
import { httpUrl, modalityList, namedList, objectName, secretName } from '../fields.ts';

const deidentificationOptions = z.strictObject({
  dates: z
    .enum(['Remove', 'Shift', 'Keep'])
    .default('Remove')
    .describe("`Shift` moves all of a patient's dates back by the same number of days."),
  keepPatientCharacteristics: z
    .boolean()
    .default(false)
    .describe('Keep age, sex, size, weight, ethnic group, pregnancy and smoking status.'),
  keepUids: z
    .boolean()
    .default(false)
    .describe('Keep the UIDs, by which the originals can be found.'),
  burnedInText: z
    .enum(['HoldBack', 'Allow'])
    .default('HoldBack')
    .describe('For images that declare text in their pixels, or are likely to have some.'),
});

const project = z.strictObject({
  name: objectName.describe('Names the project in a forwarding rule or an export.'),
  secretName: secretName(
    ['storescp'],
    'A Secret with `key`: 16 random characters or more, from which pseudonyms, UIDs and date shifts derive.',
  ),
  ...deidentificationOptions.shape,
});

const dicomwebArchive = z.strictObject({
  name: objectName.describe('Names the archive in a pull or a prefetch rule.'),
  url: httpUrl.describe('Its base URL, to which `/studies` is added.'),
  secretName: secretName(
    ['storescp'],
    'A Secret with `authorization`: the value of that header, such as `Bearer` and a token.',
  ).optional(),
  caSecretName: secretName(
    ['storescp'],
    "A Secret with `ca.crt`: the authority of the archive's certificate.",
  ).optional(),
});

export const retrieveBy = z.enum(['Move', 'Get']);

const prefetchRule = z.strictObject({
  name: objectName.describe('Names the rule in the list of pulls.'),
  from: z
    .string()
    .min(1)
    .max(253)
    .describe(
      'The name of one of `dicomwebArchives`, or the AE title of a ModalityAE with an address.',
    ),
  by: retrieveBy.default('Move').describe('For a ModalityAE: C-MOVE or C-GET.'),
  modalities: modalityList.describe('Only for orders of these modalities. Empty: all.'),
  priorModalities: modalityList.describe('Only priors with one of these modalities. Empty: all.'),
  years: z.int().min(1).max(100).default(5).describe('How far back priors are fetched.'),
  maxStudies: z
    .int()
    .min(1)
    .max(1000)
    .default(5)
    .describe('The most priors for an order, the newest first.'),
});

export const sharingFields = {
  deidentification: namedList(project, 'de-identification project').describe(
    'Projects for which images are de-identified on their way out.',
  ),
  dicomwebArchives: namedList(dicomwebArchive, 'DICOMweb archive').describe(
    'Other archives from which studies can be pulled over DICOMweb.',
  ),
  prefetch: namedList(prefetchRule, 'prefetch rule').describe(
    "Rules by which a new order pulls its patient's earlier studies from another archive.",
  ),
};
