import { parseDate, parsePersonName, toIsoDate } from '@gantry/dicom';
import { type Authorities, type NamedPatient, sameDemographics } from '@gantry/identity';
import type { SeriesStored } from '@gantry/proto';
import { namedPatient, patientResourceId, type Transaction } from '@gantry/runtime';
import { authoritiesOf } from '@gantry/site';
import { identifierType } from '../formats/codes.ts';
import { applyDifference } from '../formats/difference.ts';
import { type Resource, withoutEmpty } from '../formats/json.ts';
import { parseStored, writeJson } from '../formats/json-text.ts';
import { survivorOf } from '../store/aliases.ts';
import type { ResourceStore } from '../store/store.ts';
import { demographicsOf, genderOfSex } from './demographics.ts';

function patientFromImages(
  { issuer, id, name, birthDate, sex }: NamedPatient,
  authorities: Authorities,
): Resource {
  const born = parseDate(birthDate);
  const [first, ...systems] = authorities.systems({ issuer });
  return withoutEmpty({
    resourceType: 'Patient',
    identifier: [first, ...systems].map((system) => ({
      type: identifierType('MR'),
      system,
      value: id,
      assigner: { display: issuer },
    })),
    active: true,
    name: Object.values(parsePersonName(name)).map((group) => ({
      family: group?.family,
      given: [group?.given ?? '', group?.middle ?? ''],
      prefix: [group?.prefix ?? ''],
      suffix: [group?.suffix ?? ''],
    })),
    gender: genderOfSex[sex],
    birthDate: born && toIsoDate(born),
  });
}

/**
 * The id of the Patient whom a study came with. If nobody has registered its patient, that one is
 * made from the images, and follows them for as long as nobody else has spoken.
 */
export async function ensurePatient(
  store: ResourceStore,
  transaction: Transaction,
  { patient, study, version }: Pick<SeriesStored, 'patient' | 'study' | 'version'>,
): Promise<string> {
  const named = namedPatient(patient);
  const derived = patientResourceId(named);
  const id = await survivorOf(transaction, derived);
  await store.change(transaction, 'Patient', id, ({ stored, resource: current, sources }) => {
    const { feed, images } = sources;
    const before = feed?.version === 0 && feed.state ? parseStored(feed.state) : undefined;
    const isImages =
      before &&
      current &&
      id === derived &&
      sameDemographics(demographicsOf(before), demographicsOf(current));
    if (stored && !(isImages && version > (images?.version ?? 0))) return undefined;
    const resource = patientFromImages(named, authoritiesOf(store.site.current.spec));
    // As the feed's version 0, so that its first word replaces all of this.
    const said = {
      ...sources,
      images: { version },
      feed: { version: 0, state: writeJson(resource) },
    };
    return { resource: applyDifference(current, before, resource), sources: said };
  });
  return study?.cameWith ? patientResourceId(study.cameWith) : derived;
}
