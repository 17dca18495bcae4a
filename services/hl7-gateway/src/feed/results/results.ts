import type { Group } from '@gantry/hl7';
import type { DiagnosticReport } from 'fhir/r5';
import { missingSegment, type Reading } from '../../reading/reading.ts';
import { concept } from '../../values/codes.ts';
import { lookUp, saidList } from '../../values/patch.ts';
import { practitioner } from '../../values/people.ts';
import type { Effect } from '../effect.ts';
import { patientGroups } from '../patients/patient.ts';
import { readPatientVisit } from '../patients/visit.ts';
import { notesOf, orderIdentifiers } from '../requests/fields.ts';
import { orderGroups } from '../requests/groups.ts';
import { orderNumbers } from '../requests/matching.ts';
import { resultsOf } from './observations.ts';
import { ReportUpdate, type Version } from './reports.ts';

/** HL7 table 0123. */
const statuses: Record<string, DiagnosticReport['status']> = {
  O: 'registered',
  I: 'registered',
  S: 'registered',
  A: 'partial',
  R: 'partial',
  P: 'preliminary',
  F: 'final',
  C: 'corrected',
  X: 'cancelled',
};

/** What one OBR group says. */
function versionOf(group: Group, reading: Reading): Version {
  const issued = reading.time(group.field('OBR-22'));
  // The group ends with the segments that the message's orders share, from MSH on.
  const own = group.segments.slice(
    0,
    group.segments.findIndex(({ name }) => name === 'MSH'),
  );
  return {
    group,
    numbers: orderNumbers(group, reading),
    patch: {
      identifier: orderIdentifiers(group, reading),
      status: lookUp(statuses, group.get('OBR-25') || group.get('OBX-11')),
      category: saidList([group.field('OBR-24')], (field) => ({ text: field.get() })),
      code: concept(group.field('OBR-4')),
      effectiveDateTime: reading.dateTime(group.field('OBR-7')),
      issued: issued && reading.clock.instant(issued),
      resultsInterpreter: saidList([group.field('OBR-32.1')], practitioner),
      note: notesOf(group.split(({ name }) => name === 'OBX').head),
    },
    results: resultsOf(group.with(own)),
    textTypes: ['TX', 'FT'],
    endsExam: true,
  };
}

/** The reports of one patient. */
export function reportEffect(group: Group, reading: Reading, read: () => Version[]): Effect {
  const patientVisit = readPatientVisit(group, reading);
  const reports = read().map((version) => new ReportUpdate(version, reading, patientVisit.patient));
  return {
    keys: [...patientVisit.keys, ...reports.flatMap((report) => report.keys)],
    studies: {
      uids: reports.flatMap(({ studies }) => studies.uids),
      accessions: reports.flatMap(({ studies }) => studies.accessions),
    },
    async apply(records) {
      const about = await patientVisit.apply(records);
      for (const report of reports) await report.apply(records, about);
    },
  };
}

/** ORU^R01. */
export function readResults(reading: Reading): Effect[] {
  return patientGroups(reading).map((group) =>
    reportEffect(group, reading, () => {
      const orders = orderGroups(group).filter((order) => order.segment('OBR'));
      if (orders.length === 0) throw missingSegment('OBR', 'it says what the results are for');
      return orders.map((order) => versionOf(order, reading));
    }),
  );
}
