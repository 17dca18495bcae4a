import { toIsoDate } from '@gantry/dicom';
import type { Group } from '@gantry/hl7';
import type { ChargeItemDefinition, ObservationDefinition, Practitioner } from 'fhir/r5';
import type { Reading } from '../../reading/reading.ts';
import { type Entry, idOf, resourceOf } from '../../records/entry.ts';
import { concept, money, quantity, unknownConcept } from '../../values/codes.ts';
import { extendedIdentifier } from '../../values/identifiers.ts';
import { lookUp, patched, said, saidList } from '../../values/patch.ts';
import { address, contactPoint, gender, humanName } from '../../values/people.ts';

/** One record of a master file: its MFE and what follows. `active` is undefined for an update. */
export interface MasterRecord {
  group: Group;
  id: string;
  active: boolean | undefined;
}

const statusOf = (active: boolean | undefined) => {
  if (active === undefined) return undefined;
  return active ? 'active' : 'retired';
};

/** HL7 table 0183. A flag of I in the record outweighs its being added. */
function isActive({ group, active }: MasterRecord, path: string): boolean | undefined {
  return active !== false && group.get(path) ? group.get(path) !== 'I' : active;
}

/** M02: STF. */
export function practitionerOf(entry: Entry, record: MasterRecord, reading: Reading): Practitioner {
  const { group, id } = record;
  const old = resourceOf(entry, 'Practitioner') ?? {
    resourceType: 'Practitioner',
    id: idOf(entry.key),
    identifier: [{ value: id }],
    active: true,
  };
  const others = saidList([group.field('STF-2')], (field) => extendedIdentifier(field));
  return patched(old, {
    identifier: others === undefined ? undefined : [{ value: id }, ...(others ?? [])],
    active: isActive(record, 'STF-7'),
    name: saidList([group.field('STF-3')], humanName),
    gender: said(group.field('STF-5'), gender),
    birthDate: said(group.field('STF-6'), (field) => {
      const date = reading.time(field);
      return date && toIsoDate(date);
    }),
    telecom: saidList([group.field('STF-10')], (field) => contactPoint(field)),
    address: saidList([group.field('STF-11')], address),
    qualification: saidList([group.field('PRA-5')], (field) => {
      return field.get() ? { code: { text: field.get() } } : undefined;
    }),
  });
}

/** M04: CDM and PRC. */
export function chargeDefinitionOf(entry: Entry, record: MasterRecord): ChargeItemDefinition {
  const { group, id } = record;
  const old = resourceOf(entry, 'ChargeItemDefinition') ?? {
    resourceType: 'ChargeItemDefinition',
    id: idOf(entry.key),
    url: `urn:gantry:charge:${idOf(entry.key)}`,
    identifier: [{ value: id }],
    status: 'active',
    code: concept(group.field('MFE-4')),
  };
  return patched(old, {
    status: statusOf(isActive(record, 'CDM-8')),
    title: said(group.field('CDM-3'), (field) => field.text()),
    description: said(group.field('CDM-4'), (field) => field.text()),
    code: concept(group.field('CDM-1')),
    propertyGroup: saidList(
      group.all('PRC').map((segment) => segment.field(5)),
      (field) => {
        const amount = money(field);
        return amount && { priceComponent: [{ type: 'base' as const, amount }] };
      },
    ),
  });
}

/** HL7 table 0125. */
const dataTypes: Record<string, NonNullable<ObservationDefinition['permittedDataType']>[number]> = {
  NM: 'Quantity',
  SN: 'Quantity',
  CE: 'CodeableConcept',
  CWE: 'CodeableConcept',
  ST: 'string',
  TX: 'string',
  FT: 'string',
  DT: 'dateTime',
  DTM: 'dateTime',
  TS: 'dateTime',
};

/** M08 and M09: OM1, with OM2 for a numeric test and OM5 for a battery. */
export function observationDefinitionOf(entry: Entry, record: MasterRecord): ObservationDefinition {
  const { group, id } = record;
  const old = resourceOf(entry, 'ObservationDefinition') ?? {
    resourceType: 'ObservationDefinition',
    id: idOf(entry.key),
    identifier: { value: id },
    status: 'active',
    code: concept(group.field('MFE-4')) ?? unknownConcept,
  };
  const units = group.field('OM2-2');
  const types = saidList([group.field('OM1-3')], (field) => lookUp(dataTypes, field.get()));
  const permittedUnit = saidList([units], (field) => concept(field)?.coding?.[0]);
  const permitted = types ?? old.permittedDataType ?? [];
  // FHIR allows units only where a quantity is allowed.
  const quantities = (permittedUnit ?? old.permittedUnit) ? (['Quantity'] as const) : [];
  return patched(old, {
    status: statusOf(record.active),
    code: concept(group.field('OM1-2')),
    title: said(group.field('OM1-8'), (field) => field.get()),
    description: said(group.field('OM1-6'), (field) => field.text()),
    preferredReportName: said(group.field('OM1-9'), (field) => field.get()),
    permittedDataType: [...new Set([...permitted, ...quantities])],
    permittedUnit,
    qualifiedValue: saidList([group.field('OM2-6')], (field) => {
      const low = quantity(field.part(1).get(1), units);
      const high = quantity(field.part(1).get(2), units);
      return low || high
        ? { rangeCategory: 'reference' as const, range: { low, high } }
        : undefined;
    }),
    component: saidList([group.field('OM5-2')], (field) => {
      const code = concept(field);
      return code && { code };
    }),
  });
}
