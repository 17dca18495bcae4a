import { ErrorCode, type Group, type Segment } from '@gantry/hl7';
import type { Account, ChargeItem, Reference } from 'fhir/r5';
import { fault, firstField, missingSegment, type Reading } from '../reading/reading.ts';
import { idOf, resourceOf } from '../records/entry.ts';
import type { Records } from '../records/records.ts';
import { concept, decimal, money } from '../values/codes.ts';
import { entityIdentifier, extendedIdentifier } from '../values/identifiers.ts';
import { type Patch, patched, said, saidList } from '../values/patch.ts';
import { practitioner } from '../values/people.ts';
import type { Effect } from './effect.ts';
import { patientGroups } from './patients/patient.ts';
import { findKey, owned, type Subject } from './patients/subject.ts';
import { readPatientVisit } from './patients/visit.ts';

/** Without a number, a patient has one account. */
const accountField = (group: Group) => firstField(group, 'PID-18', 'PV1-19');
const accountNumber = (group: Group) => accountField(group)?.get() ?? '';

async function putAccount(records: Records, subject: Subject, group: Group, patch: Patch<Account>) {
  const key = await findKey(records, subject, 'Account', accountNumber(group));
  const old = resourceOf(records.peek(key), 'Account') ?? {
    resourceType: 'Account',
    id: idOf(key),
    status: 'active',
    identifier: saidList([accountField(group)], (field) => extendedIdentifier(field, 'AN')) ?? [],
    subject: [subject.reference],
  };
  records.put({ ...owned(records.peek(key) ?? { key }, subject), resource: patched(old, patch) });
  return { reference: key };
}

function guarantors(group: Group): Account['guarantor'] | null {
  return saidList(
    group.all('GT1').map((segment) => segment.field(3)),
    (name) => {
      const display = `${name.get(2)} ${name.get(1)}`.trim();
      return display ? { party: { display } } : undefined;
    },
  );
}

/** BAR^P01 opens an account, and P02 closes those of one or more patients. */
export function readAccounts(reading: Reading): Effect[] {
  return patientGroups(reading).map((group) => {
    const patientVisit = readPatientVisit(group, reading);
    const opens = reading.message.trigger === 'P01';
    const { patient } = patientVisit;
    return {
      keys: [...patientVisit.keys, ...patient.keysOf('Account', accountNumber(group))],
      async apply(records) {
        const subject = opens
          ? (await patientVisit.apply(records)).subject
          : await patient.apply(records);
        const status = opens ? 'active' : 'inactive';
        await putAccount(records, subject, group, { status, guarantor: guarantors(group) });
      },
    };
  });
}

function readCharge(ft1: Segment, reading: Reading) {
  const code = concept(ft1.field(7)) ?? concept(ft1.field(25));
  if (!code)
    throw fault(ErrorCode.RequiredField, ft1.field(7), 'is empty: it says what is charged');
  // HL7 table 0017. A credit is a charge with a negative quantity; payments are not billable.
  const type = ft1.field(6).get().toUpperCase() || 'CG';
  const count = decimal(ft1.field(10).get()) ?? 1;
  const price = (field: number) =>
    said(ft1.field(field), (given) => {
      const amount = money(given);
      if (!amount) return reading.warn(`${given.name} is not an amount; ignored`);
      const credited = type === 'CD' && field === 11;
      const value = credited ? -Math.abs(amount.value ?? 0) : amount.value;
      return { type: 'base' as const, amount: { ...amount, value } };
    });
  const patch: Patch<ChargeItem> = {
    identifier: entityIdentifier(ft1.field(2), ''),
    status: type === 'PY' || type === 'CO' ? 'not-billable' : 'billable',
    code,
    occurrenceDateTime: reading.dateTime(ft1.field(4)),
    enteredDate: reading.dateTime(ft1.field(5)),
    quantity: { value: type === 'CD' ? -Math.abs(count) : count },
    totalPriceComponent: price(11),
    unitPriceComponent: price(12),
    reason: saidList([ft1.field(19)], concept),
    performer: saidList([ft1.field(20)], (field) => {
      const actor: Reference | undefined = practitioner(field);
      return actor && { actor };
    }),
  };
  const number = ft1.field(2).get() || reading.messageIdentity;
  return {
    code,
    patch,
    identity: [number, ft1.field(1).get() || String(ft1.sequence), type, ft1.field(7).get()],
  };
}

/** DFT^P03. */
export function readCharges(reading: Reading): Effect[] {
  const { message } = reading;
  const patientVisit = readPatientVisit(message, reading);
  const charges = message.all('FT1').map((segment) => readCharge(segment, reading));
  if (charges.length === 0) throw missingSegment('FT1', 'it holds the charge');
  const effect: Effect = {
    keys: [
      ...patientVisit.keys,
      ...patientVisit.patient.keysOf('Account', accountNumber(message)),
      ...charges.flatMap(({ identity }) => patientVisit.patient.keysOf('ChargeItem', ...identity)),
    ],
    async apply(records) {
      const { subject, encounter } = await patientVisit.apply(records);
      const account = message.get('PID-18')
        ? [await putAccount(records, subject, message, {})]
        : undefined;
      for (const { code, patch, identity } of charges) {
        const key = await findKey(records, subject, 'ChargeItem', ...identity);
        const old = resourceOf(records.peek(key), 'ChargeItem') ?? {
          resourceType: 'ChargeItem',
          id: idOf(key),
          status: 'billable',
          code,
          subject: subject.reference,
        };
        records.put({
          ...owned(records.peek(key) ?? { key }, subject),
          resource: patched(old, { ...patch, encounter, account }),
        });
      }
    },
  };
  return [effect];
}
