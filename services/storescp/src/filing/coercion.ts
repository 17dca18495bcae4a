import { DataSet, isKeyword, Tag, toDicomJson } from '@gantry/dicom';
import { fitsWildcard } from '@gantry/dicom/matching';
import type { CoercionRule } from '@gantry/site';
import type { Changes } from './corrections.ts';
import { textOf } from './patient-changes.ts';
import type { Supply } from './policy.ts';

function tagOf(keyword: string): number {
  if (isKeyword(keyword)) return Tag[keyword];
  throw new Error(`the site's schema let the keyword ${keyword} through`);
}

function supplied(received: DataSet, supply: Supply): DataSet {
  const lacks = (tag: number) => textOf(received, tag) === '';
  const values = new DataSet();
  const give = (tag: number, value: string | undefined) => {
    if (value && lacks(tag)) values.set(tag, value);
  };
  if (!lacks(Tag.PatientID)) give(Tag.IssuerOfPatientID, supply.issuerOfPatientId);
  give(Tag.InstitutionName, supply.institutionName);
  give(Tag.InstitutionalDepartmentName, supply.departmentName);
  const issuer = supply.issuerOfAccessionNumber;
  if (issuer && !lacks(Tag.AccessionNumber)) {
    if (received.item(Tag.IssuerOfAccessionNumberSequence)?.size) return values;
    values.addItem(Tag.IssuerOfAccessionNumberSequence, {
      LocalNamespaceEntityID: issuer.namespace,
      UniversalEntityID: issuer.universalId,
      UniversalEntityIDType: issuer.universalId && issuer.universalIdType,
    });
  }
  return values;
}

/** What the device's entry supplies, then each rule in turn on the result of those before it. */
export function coerce(received: DataSet, supply: Supply, rules: readonly CoercionRule[]): Changes {
  const values = supplied(received, supply);
  const removed = new Set<number>();
  const current = (keyword: string) => {
    const tag = tagOf(keyword);
    return removed.has(tag) ? '' : textOf(values.has(tag) ? values : received, tag);
  };
  for (const { attribute, action, value = '', when } of rules) {
    if (!when.every((test) => fitsWildcard(test.matches, current(test.attribute)))) continue;
    if (action === 'Supply' && current(attribute) !== '') continue;
    const text = value.replace(/\{(\w+)\}/g, (_, keyword: string) => current(keyword));
    const tag = tagOf(attribute);
    values.delete(tag);
    removed.delete(tag);
    if (action === 'Remove') {
      if (received.has(tag)) removed.add(tag);
    } else if (text !== textOf(received, tag)) values.set(tag, text);
  }
  return { set: toDicomJson(values), remove: [...removed] };
}
