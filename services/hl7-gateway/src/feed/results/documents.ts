// MDM: a report that comes as a transcribed document (HL7 chapter 9).
import { ErrorCode } from '@gantry/hl7';
import type { DiagnosticReport } from 'fhir/r5';
import { fault, firstField, missingSegment, type Reading } from '../../reading/reading.ts';
import { numberIn } from '../../records/numbers.ts';
import { concept } from '../../values/codes.ts';
import { entityIdentifier } from '../../values/identifiers.ts';
import { lookUp, saidList } from '../../values/patch.ts';
import { practitioner } from '../../values/people.ts';
import type { Effect } from '../effect.ts';
import { orderIdentifiers } from '../requests/fields.ts';
import { orderNumbers } from '../requests/matching.ts';
import { DOCUMENT_TYPE } from '../requests/report-links.ts';
import { resultsOf } from './observations.ts';
import type { Version } from './reports.ts';
import { reportEffect } from './results.ts';

/** TXA-17, HL7 table 0271. */
const statuses: Record<string, DiagnosticReport['status']> = {
  DI: 'registered',
  DO: 'preliminary',
  IP: 'partial',
  IN: 'partial',
  PA: 'preliminary',
  AU: 'final',
  LA: 'final',
};

function statusOf({ message }: Reading): DiagnosticReport['status'] | undefined {
  if (message.trigger === 'T11' || message.get('TXA-19') === 'CA') return 'cancelled';
  const status = lookUp(statuses, message.get('TXA-17'));
  return status === 'final' && message.trigger === 'T10' ? 'corrected' : status;
}

/** The last time at which it was written, transcribed, edited or signed. */
function issuedAt(reading: Reading): string | undefined {
  const { message, clock } = reading;
  const signed = message
    .field('TXA-22')
    .repetitions()
    .map((one) => one.part(15));
  const fields = ['TXA-6', 'TXA-7', 'TXA-8'].flatMap((path) => message.field(path).repetitions());
  const times = [...fields, ...signed, message.field('OBR-22')].flatMap((field) => {
    const time = reading.time(field);
    return time ? [clock.instant(time)] : [];
  });
  return times.sort((a, b) => Date.parse(a) - Date.parse(b)).at(-1);
}

function versionOf(reading: Reading): Version {
  const { message, origin } = reading;
  if (!message.segment('TXA')) throw missingSegment('TXA', 'it names the document');
  const document = numberIn(message.field('TXA-12'), origin);
  if (!document)
    throw fault(
      ErrorCode.RequiredField,
      message.field('TXA-12'),
      'is empty: it names the document',
    );
  const given = orderNumbers(message, reading);
  const amends = message.trigger === 'T06' || message.trigger === 'T10';
  const parent = amends ? numberIn(message.field('TXA-13'), origin) : undefined;
  const ordered = orderIdentifiers(message, reading);
  const quoted = [
    ...entityIdentifier(message.field('TXA-14'), 'PLAC'),
    ...entityIdentifier(message.field('TXA-15'), 'FILL'),
  ];
  const kind = message.field('TXA-2');
  const hasContent = message.trigger !== 'T03' && message.trigger !== 'T11';
  return {
    group: message,
    numbers: {
      ...given,
      document,
      placer: given.placer ?? numberIn(message.field('TXA-14'), origin),
      filler: given.filler ?? numberIn(message.field('TXA-15'), origin),
      service:
        given.service ?? (kind.get() ? { value: kind.get(), namespace: DOCUMENT_TYPE } : undefined),
    },
    parent,
    isAddendum: message.trigger === 'T06',
    patch: {
      identifier: [
        ...entityIdentifier(message.field('TXA-12'), ''),
        ...(ordered.length > 0 ? ordered : quoted),
      ],
      status: statusOf(reading),
      category: saidList([firstField(message, 'OBR-24', 'TXA-2')], (field) => ({
        text: field.get(2) || field.get(),
      })),
      code: concept(firstField(message, 'OBR-4') ?? kind),
      effectiveDateTime: reading.dateTime(firstField(message, 'OBR-7', 'TXA-4')),
      issued: hasContent ? issuedAt(reading) : undefined,
      resultsInterpreter: saidList([firstField(message, 'TXA-22', 'TXA-9')], practitioner),
    },
    results: hasContent ? resultsOf(message) : [],
    textTypes: ['TX', 'FT', 'ST'],
    endsExam: message.segment('OBR') !== undefined || /^(DI|RAD)$/i.test(kind.get()),
  };
}

export const readDocument = (reading: Reading): Effect[] => [
  reportEffect(reading.message, reading, () => [versionOf(reading)]),
];
