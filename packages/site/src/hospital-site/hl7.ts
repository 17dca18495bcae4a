import { z } from 'zod';
import { addressRange, networkAddress, objectName, tlsRequirement } from '../fields.ts';
import { fieldMap } from './hl7-field-map.ts';
import { hl7Rules } from './hl7-rules.ts';

const characterSet = z.enum([
  'UTF-8',
  'ISO-8859-1',
  'ISO-8859-2',
  'ISO-8859-3',
  'ISO-8859-4',
  'ISO-8859-5',
  'ISO-8859-6',
  'ISO-8859-7',
  'ISO-8859-8',
  'ISO-8859-9',
  'ISO-8859-15',
  'Windows-1250',
  'Windows-1251',
  'Windows-1252',
  'Windows-1253',
  'Windows-1254',
  'Windows-1255',
  'Windows-1256',
  'Windows-1257',
  'Shift_JIS',
  'EUC-JP',
  'ISO-2022-JP',
  'EUC-KR',
  'GB18030',
  'Big5',
]);

const modality = z
  .string()
  .max(16)
  .regex(/^[A-Z0-9_]+$/, 'must be a DICOM modality, such as CT');

const orderAction = z.enum([
  'New',
  'Change',
  'Schedule',
  'Hold',
  'Arrive',
  'Start',
  'Complete',
  'Cancel',
  'Discontinue',
  'Ignore',
]);

const orderControlRule = z.strictObject({
  control: z.string().min(1).max(8).describe('ORC-1.'),
  status: z.string().max(8).optional().describe('ORC-5; "" for an empty one. Default: any.'),
  action: orderAction.describe('What happens to the order.'),
});

const modalityCode = z.strictObject({
  code: z.string().min(1).max(64).describe('What the sender writes for the modality.'),
  modality: modality.optional().describe('The DICOM modality. Without it: not imaging.'),
});

export const hl7Sender = z.strictObject({
  name: objectName.max(63).describe('Names the sender in the journal, in metrics and in routes.'),
  application: z.string().max(227).optional().describe('Its MSH-3.1. Default: any.'),
  facility: z.string().max(227).optional().describe('Its MSH-4.1. Default: any.'),
  allowedAddresses: z
    .array(addressRange)
    .max(64)
    .default([])
    .describe('The addresses and CIDR ranges that it may send from. Empty: any.'),
  tls: tlsRequirement
    .default('Optional')
    .describe('Whether it must use TLS, and with `Mutual` show a trusted certificate.'),
  certificateName: z
    .string()
    .min(1)
    .max(253)
    .optional()
    .describe('The common name of the trusted certificate that it must show.'),
  messagesPerSecond: z
    .int()
    .min(1)
    .max(1_000_000)
    .optional()
    .describe('Its budget over all replicas; a message beyond it gets AR. Default: none.'),
  characterSet: characterSet
    .optional()
    .describe('Applies where MSH-18 is empty. Default: UTF-8 if valid, else Windows-1252.'),
  overrideCharacterSet: z
    .boolean()
    .default(false)
    .describe('Apply `characterSet` whatever MSH-18 says.'),
  ackMode: z
    .enum(['AsRequested', 'Original', 'Commit', 'Both', 'None'])
    .default('AsRequested')
    .describe(
      '`AsRequested` follows MSH-15 and MSH-16. `Original` is one AA, AE or AR; `Commit` one CA, CE or CR.',
    ),
  whenUnavailable: z
    .enum(['Reject', 'Error', 'Close'])
    .default('Reject')
    .describe('While the database is down: answer AR, answer AE, or close without an answer.'),
  issuerOfPatientId: z
    .string()
    .max(64)
    .optional()
    .describe(
      "Chooses among the IDs in PID-3, and issues one that names none. Default: the site's.",
    ),
  patientIdType: z
    .string()
    .min(1)
    .max(16)
    .optional()
    .describe('The identifier type (PID-3.5) to prefer. Default: MR or PI.'),
  updatePatients: z
    .boolean()
    .default(true)
    .describe("False: the sender's PID segments register new patients, but change no known one."),
  defaultModality: modality
    .optional()
    .describe('Makes an order that names no modality an imaging order of this one.'),
  modalityCodes: z
    .array(modalityCode)
    .max(256)
    .default([])
    .describe("The sender's own codes for modalities."),
  orderControl: z
    .array(orderControlRule)
    .max(64)
    .default([])
    .describe('Rules for ORC-1 and ORC-5 that come before the built-in ones.'),
  fieldMap,
  rules: hl7Rules,
});

const route = z.strictObject({
  name: objectName.max(63).describe('Names the route and its queue.'),
  address: networkAddress.describe('The MLLP listener to send to.'),
  tls: z
    .boolean()
    .default(false)
    .describe("Connect with TLS, with the certificate and authorities of the site's `tls`."),
  messageTypes: z
    .array(
      z
        .string()
        .max(7)
        .regex(/^(\*|[A-Z0-9]{3}(\^[A-Z0-9]{3})?)$/, 'must be like ADT, ORM^O01 or *'),
    )
    .max(128)
    .default([])
    .describe('Forward accepted messages of these types: `ADT`, `ORM^O01`, or `*` for all.'),
  senders: z
    .array(objectName)
    .max(64)
    .default([])
    .describe('Carry only the messages and orders of these senders. Empty: all.'),
  examStatus: z
    .boolean()
    .default(false)
    .describe('Send an ORM^O01 when an exam starts, completes or is discontinued.'),
  traceContext: z.boolean().default(true).describe('End each message with a ZTC segment.'),
  ackTimeoutSeconds: z
    .int()
    .min(1)
    .max(600)
    .default(30)
    .describe('How long to wait for an ACK before connecting and sending again.'),
  maxRetrySeconds: z
    .int()
    .min(1)
    .max(86_400)
    .default(60)
    .describe('The pause between attempts doubles from one second up to this.'),
  maxRejections: z
    .int()
    .min(1)
    .default(20)
    .describe('After so many AR or CR answers a message has failed, as it has after one AE or CE.'),
  onFailure: z
    .enum(['Continue', 'Block'])
    .default('Continue')
    .describe(
      'Whether later messages pass a failed one, or wait until it is retried or discarded.',
    ),
});

const hasOwnNames = (items: { name: string }[]) =>
  new Set(items.map((item) => item.name)).size === items.length;

export const hl7 = z
  .strictObject({
    senders: z
      .array(hl7Sender)
      .max(64)
      .refine(hasOwnNames, 'each sender needs a name of its own')
      .default([])
      .describe('Settings by sending system. The first that matches MSH-3 and MSH-4 applies.'),
    unknownSenders: z
      .enum(['Accept', 'Reject'])
      .default('Accept')
      .describe('What happens to a message that matches no sender.'),
    mergeReversal: z
      .enum(['Refuse', 'Swap'])
      .default('Refuse')
      .describe('What an A40 or A47 does that repeats an earlier one with the two IDs swapped.'),
    arrivalEvents: z
      .array(z.enum(['A01', 'A04', 'A10']))
      .max(3)
      .default(['A10'])
      .describe("The ADT events that mark the patient's steps of that day as arrived."),
    maxFrameMiB: z
      .int()
      .min(1)
      .max(256)
      .default(32)
      .describe('The largest MLLP frame. A larger one gets AR.'),
    journalRetentionDays: z
      .int()
      .min(1)
      .max(36_500)
      .optional()
      .describe('Delete journaled messages after so many days. Default: never.'),
    routes: z
      .array(route)
      .max(32)
      .refine(hasOwnNames, 'each route needs a name of its own')
      .default([])
      .describe('Other MLLP systems to send to, each in order and with retries.'),
  })
  .prefault({})
  .describe('The HL7 v2 interface.');

export type Hl7Sender = z.infer<typeof hl7Sender>;
export type Hl7Route = z.infer<typeof route>;
export type OrderAction = z.infer<typeof orderAction>;
