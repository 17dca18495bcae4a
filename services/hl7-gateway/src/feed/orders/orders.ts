import { ErrorCode, type Group } from '@gantry/hl7';
import { activeTraceContext } from '@gantry/runtime';
import type { OrderAction } from '@gantry/site';
import { fault, missingSegment, type Reading } from '../../reading/reading.ts';
import type { Entry, OrderState } from '../../records/entry.ts';
import { NumberIndex, plainNumber } from '../../records/numbers.ts';
import type { Records } from '../../records/records.ts';
import type { Attributes } from '../../worklist/attributes.ts';
import { readSide } from '../../worklist/side.ts';
import type { Effect } from '../effect.ts';
import { conditionOf } from '../patients/condition.ts';
import { patientGroups } from '../patients/patient.ts';
import { owned } from '../patients/subject.ts';
import { type PatientVisit, readPatientVisit } from '../patients/visit.ts';
import { advance, isFinal, orderAction, overall } from '../requests/control.ts';
import { orderGroups } from '../requests/groups.ts';
import { keysOfSteps, matchOrders, orderNumbers, refuseIfUnsafe } from '../requests/matching.ts';
import { linkReport } from '../requests/report-links.ts';
import { supersedeOutdated } from '../results/duplicates.ts';
import { medicationRequest, serviceRequest } from './resources.ts';
import {
  applySteps,
  isAnotherProcedure,
  isForImaging,
  readSteps,
  warnIfNotListed,
} from './steps.ts';

function indexOf(group: Group, action: OrderAction, reading: Reading): NumberIndex {
  const numbers = orderNumbers(group, reading);
  const index = new NumberIndex('Order', numbers);
  if (index.keys.length > 0 || action === 'Ignore') return index;
  if (action !== 'New') {
    throw fault(
      ErrorCode.RequiredField,
      group.field('ORC-2'),
      'and ORC-3 are empty: one must name the order',
    );
  }
  reading.warn('The order has no number, so no later message can change it');
  return new NumberIndex('Order', { ...numbers, other: plainNumber(reading.messageIdentity) });
}

/** What one ORC group says. */
class OrderUpdate {
  readonly action: OrderAction;
  readonly index: NumberIndex;
  private readonly type;

  constructor(
    private readonly group: Group,
    private readonly reading: Reading,
  ) {
    if (!group.segment('ORC')) throw missingSegment('ORC', 'it says what to do with the order');
    this.action = orderAction(group, reading);
    this.index = indexOf(group, this.action, reading);
    const isPharmacy = group.segment('RXO') ?? group.segment('RXE');
    this.type = isPharmacy ? 'MedicationRequest' : group.segment('OBR') && 'ServiceRequest';
  }

  async apply(records: Records, patientVisit: PatientVisit, claimed: Set<string>): Promise<void> {
    const { group, reading, action, type } = this;
    const { subject } = patientVisit;
    const found = await this.index.find(records);
    const orders = found.filter(
      ({ order, resource }) => order && (!type || resource?.resourceType === type),
    );
    const search = { numbers: this.index.numbers, action, claimed };
    const { matches, numbers } = matchOrders(
      orders.filter(({ owner }) => owner === subject.id),
      search,
    );
    refuseIfUnsafe(
      matches,
      orders.filter(({ owner }) => owner !== subject.id),
      search,
      group,
      reading,
    );
    if (matches.length === 0 && action !== 'New')
      reading.warn('The order was not known, and was created');
    const index = numbers === search.numbers ? this.index : new NumberIndex('Order', numbers);
    const entries =
      matches.length > 0 ? matches : [{ key: index.newKey(type ?? 'ServiceRequest', records) }];
    for (const entry of entries) {
      const order = this.stateAfter(
        entry,
        conditionOf(records, subject, patientVisit.encounter?.reference, reading),
      );
      const request = entry.key.startsWith('MedicationRequest/')
        ? medicationRequest
        : serviceRequest;
      const changed = {
        ...owned(entry, subject),
        resource: request(entry, { ...patientVisit, group, reading, order }),
        order,
      };
      const ofSteps = keysOfSteps(index, changed);
      await index.put(records, changed, ofSteps);
      claimed.add(entry.key);
      // A report from another system may have come first.
      const reports = (await index.find(records, ofSteps)).filter(({ report }) => report);
      for (const report of reports) await linkReport(records, report);
      await supersedeOutdated(records, changed, reports);
    }
  }

  private stateAfter(entry: Entry, condition: Attributes): OrderState {
    const { key, order } = entry;
    const { group, reading, action } = this;
    if (order && isFinal(order.progress) && (action === 'New' || action === 'Schedule')) {
      reading.warn(`The order is ${order.progress} already, and stays so`);
    }
    const isImaging = Boolean(order?.steps.length) || isForImaging(group, reading);
    if (!isImaging && action === 'New') warnIfNotListed(group, reading);
    const listed = group.segment('IPC') !== undefined;
    const replaced = isAnotherProcedure(entry, group);
    const change = { key, action, listed, replaced, condition, group };
    const steps = isImaging
      ? applySteps(order, { ...change, given: readSteps(group, reading) }, reading)
      : [];
    const side = readSide(group);
    const { message, sender } = reading;
    const origin = {
      sender: sender.name,
      application: message.get('MSH-3'),
      facility: message.get('MSH-4'),
    };
    return {
      ...order,
      side: side === undefined && !replaced ? order?.side : (side ?? undefined),
      progress: overall(steps) ?? advance(order?.progress, action),
      steps,
      origin: order?.origin ?? origin,
      trace: order?.trace ?? activeTraceContext(),
    };
  }
}

/** ORM^O01, OMG^O19 and OMI^O23. */
export function readOrders(reading: Reading): Effect[] {
  return patientGroups(reading).map((group) => {
    const patientVisit = readPatientVisit(group, reading);
    const all = orderGroups(group).map((order) => new OrderUpdate(order, reading));
    if (all.length === 0) throw missingSegment('ORC', 'it holds the order');
    const orders = all.filter((order) => order.action !== 'Ignore');
    return {
      keys: [...patientVisit.keys, ...orders.flatMap((order) => order.index.keys)],
      async apply(records) {
        const about = await patientVisit.apply(records);
        const claimed = new Set<string>();
        for (const order of orders) await order.apply(records, about, claimed);
      },
    };
  });
}
