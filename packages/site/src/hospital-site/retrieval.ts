import { z } from 'zod';
import { aeTitle, modalityList, namedList, objectName, uid } from '../fields.ts';

const retrieval = z
  .strictObject({
    maxSearchResults: z
      .int()
      .min(1)
      .max(100_000)
      .default(10_000)
      .describe('The most matches in one QIDO-RS response; a Warning header tells of the rest.'),
    progressSeconds: z
      .int()
      .min(1)
      .max(3600)
      .default(5)
      .describe('The longest silence between two responses to a C-MOVE.'),
    consentBindsDevices: z
      .boolean()
      .default(true)
      .describe('Whether a denying Consent also hides images from C-FIND, C-MOVE and C-GET.'),
  })
  .prefault({})
  .describe('How the archive answers queries and hands out images.');

const forwardingRule = z.strictObject({
  name: objectName.describe('Names the rule in the list of forwards.'),
  destination: aeTitle.describe('The AE title of a ModalityAE that has an address.'),
  callingAeTitles: z
    .array(aeTitle)
    .max(256)
    .default([])
    .describe('Forward only what these devices sent. Empty: any sender but the destination.'),
  modalities: modalityList.describe('Forward only series of these modalities. Empty: all.'),
  sopClasses: z
    .array(uid)
    .max(256)
    .default([])
    .describe('Forward only instances of these SOP classes. Empty: all.'),
  view: z
    .enum(['Corrected', 'Received'])
    .default('Corrected')
    .describe("Whether the copy carries the site's corrections and signature."),
  deidentify: objectName
    .optional()
    .describe('The copy is de-identified for this one of `deidentification`.'),
  delaySeconds: z
    .int()
    .min(0)
    .max(604_800)
    .default(0)
    .describe('How long after its arrival an instance is sent.'),
  maxAttempts: z
    .int()
    .min(1)
    .default(300)
    .describe('After so many attempts, a forward is listed as failed until it is retried by hand.'),
  maxRetrySeconds: z
    .int()
    .min(1)
    .max(86_400)
    .default(300)
    .describe('The pause between attempts doubles from one second up to this.'),
});

/** How a forward that no rule made is sent. */
export const forwardingDefaults = forwardingRule
  .pick({ view: true, delaySeconds: true, maxAttempts: true, maxRetrySeconds: true })
  .parse({});

export const retrievalFields = {
  retrieval,
  forwarding: namedList(forwardingRule, 'forwarding rule').describe(
    'Rules that send a copy of each new instance to another AE.',
  ),
};
