import type { Group } from '@gantry/hl7';
import { imagingStudyResourceId } from '@gantry/runtime';
import type { DiagnosticReport, Observation } from 'fhir/r5';
import { type Entry, idOf, resourceOf } from '../../records/entry.ts';
import { agree, areCompatible, NumberIndex } from '../../records/numbers.ts';
import type { Records } from '../../records/records.ts';
import { concept, unknownConcept } from '../../values/codes.ts';
import { entityIdentifier, withIdentifiers } from '../../values/identifiers.ts';
import { lookUp, patched, saidList } from '../../values/patch.ts';
import { practitioner } from '../../values/people.ts';
import { textOf } from '../../worklist/attributes.ts';
import { orderGroups } from '../orders/groups.ts';
import { orderNumbers } from '../orders/matching.ts';
import { notesOf, orderIdentifiers } from '../orders/requests.ts';
import { findKey, type PatientUpdate, patientGroups } from '../patients/patient.ts';
import { type Occasion, readOccasion } from '../patients/visit.ts';
import { type Effect, missingSegment, type Reading } from '../reading.ts';
import { observation, type Result, resultsOf } from './observations.ts';
import { attachment } from './values.ts';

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

const isStudyPointer = ({ group }: Result) => group.get('OBX-3') === '113014';

/** What one OBR group says. */
class ReportUpdate {
  readonly keys: string[];
  private readonly orders: NumberIndex;
  private readonly identity: string[];
  private readonly results: Result[];

  constructor(
    private readonly group: Group,
    private readonly reading: Reading,
    patient: PatientUpdate,
  ) {
    const numbers = orderNumbers(group, reading);
    const number = numbers.filler ?? numbers.placer ?? numbers.other;
    const unnumbered = `${reading.messageIdentity} ${group.segment('OBR')?.sequence}`;
    this.orders = new NumberIndex('Order', numbers);
    this.identity = [number?.value ?? unnumbered, number?.namespace ?? '', group.get('OBR-4')];
    // The group ends with the segments that the message's orders share, from MSH on.
    const own = group.segments.slice(
      0,
      group.segments.findIndex(({ name }) => name === 'MSH'),
    );
    this.results = resultsOf(group.with(own));
    this.keys = [
      ...this.orders.keys,
      patient.keyOf('DiagnosticReport', ...this.identity),
      ...this.results.map((result) =>
        patient.keyOf('Observation', ...this.identity, result.identity),
      ),
    ];
  }

  async apply(records: Records, { subject, encounter }: Occasion): Promise<void> {
    const { group, reading } = this;
    const key = await findKey(records, subject, 'DiagnosticReport', ...this.identity);
    const old = resourceOf(records.peek(key), 'DiagnosticReport') ?? {
      resourceType: 'DiagnosticReport',
      id: idOf(key),
      status: 'unknown',
      code: unknownConcept,
    };
    const issued = reading.time(group.field('OBR-22'));
    const orders = await this.ordersOf(records, subject.id);
    const report = patched(old, {
      identifier: withIdentifiers(old.identifier, [
        ...orderIdentifiers(group, reading),
        ...entityIdentifier(group.field('OBR-18'), 'ACSN'),
      ]),
      basedOn: orders.length > 0 ? orders.map(({ key }) => ({ reference: key })) : undefined,
      status: lookUp(statuses, group.get('OBR-25') || group.get('OBX-11')),
      category: saidList([group.field('OBR-24')], (field) => ({ text: field.get() })),
      code: concept(group.field('OBR-4')),
      subject: subject.reference,
      encounter,
      effectiveDateTime: reading.dateTime(group.field('OBR-7')),
      issued: issued && reading.clock.instant(issued),
      resultsInterpreter: saidList([group.field('OBR-32.1')], practitioner),
      note: notesOf(group.split(({ name }) => name === 'OBX').head),
      ...this.contents(old.study ? [] : orders),
    });
    const result = await this.putObservations(records, report, { subject, encounter });
    records.put({ key, owner: subject.id, resource: { ...report, result } });
  }

  private async ordersOf(records: Records, patientId: string): Promise<Entry[]> {
    const { numbers } = this.orders;
    const own = (await this.orders.find(records)).filter(
      (entry) => entry.owner === patientId && areCompatible(numbers, entry.numbers),
    );
    const sameService = own.filter((entry) => agree(numbers.service, entry.numbers?.service));
    return sameService.length > 0 ? sameService : own;
  }

  /** A report that names no study is about those of its orders. */
  private contents(orders: readonly Entry[]) {
    const some = <Item>(items: Item[]) => (items.length > 0 ? items : undefined);
    const pointers = this.results.filter(isStudyPointer).flatMap(({ segments }) => segments);
    const named = [this.group.get('ZDS-1'), ...pointers.map((obx) => obx.field(5).get())];
    const steps = orders.flatMap(({ order }) => order?.steps ?? []);
    const ordered = steps.map(({ attributes }) => textOf(attributes.StudyInstanceUID));
    const uids = named.some(Boolean) ? named : ordered;
    const texts = this.results.filter(({ type }) => type === 'TX' || type === 'FT');
    const lines = texts.flatMap(({ segments }) => segments.map((obx) => obx.field(5).text()));
    const documents = this.results.filter(({ type }) => type === 'ED');
    return {
      study: some(
        [...new Set(uids.filter(Boolean))].map((uid) => ({
          reference: `ImagingStudy/${imagingStudyResourceId(uid)}`,
        })),
      ),
      conclusion: lines.join('\n').trim() || undefined,
      presentedForm: some(documents.map(({ segments }) => attachment(segments))),
    };
  }

  /** Results add up, as a laboratory sends them when they are ready. */
  private async putObservations(records: Records, report: DiagnosticReport, { subject }: Occasion) {
    const references = new Set(report.result?.map(({ reference }) => reference));
    for (const result of this.results) {
      if (result.type === 'ED' || isStudyPointer(result)) continue;
      const key = await findKey(records, subject, 'Observation', ...this.identity, result.identity);
      const base: Observation = {
        resourceType: 'Observation',
        id: idOf(key),
        basedOn: report.basedOn,
        status: report.status === 'final' ? 'final' : 'unknown',
        code: report.code,
        subject: subject.reference,
        encounter: report.encounter,
        effectiveDateTime: report.effectiveDateTime,
        issued: report.issued,
      };
      const resource = observation(
        result,
        base,
        resourceOf(records.peek(key), 'Observation'),
        this.reading,
      );
      records.put({ key, owner: subject.id, resource });
      references.add(key);
    }
    return [...references].map((reference) => ({ reference }));
  }
}

/** ORU^R01. */
export function readResults(reading: Reading): Effect[] {
  return patientGroups(reading).map((group) => {
    const occasion = readOccasion(group, reading);
    const orders = orderGroups(group).filter((order) => order.segment('OBR'));
    if (orders.length === 0) throw missingSegment('OBR', 'it says what the results are for');
    const reports = orders.map((order) => new ReportUpdate(order, reading, occasion.patient));
    return {
      keys: [...occasion.keys, ...reports.flatMap((report) => report.keys)],
      async apply(records) {
        const about = await occasion.apply(records);
        for (const report of reports) await report.apply(records, about);
      },
    };
  });
}
