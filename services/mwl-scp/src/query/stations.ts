import { type Condition, fitsWildcard } from '@gantry/dicom/matching';
import { type Sql, sql } from '@gantry/runtime';
import type { Device, SiteConfiguration } from '@gantry/site';

/** Scheduled Station AE Title is type 1, so a step that no device can perform still needs one. */
const UNASSIGNED = 'UNASSIGNED';

export function meets(condition: Condition, value: string): boolean {
  if (condition.kind === 'values') return condition.values.includes(value);
  if (condition.kind === 'wildcard')
    return condition.patterns.some((it) => fitsWildcard(it, value));
  return condition.kind === 'universal';
}

/**
 * Whom a step without a station belongs to: the ModalityAEs of its modality. If there is none, it
 * belongs to whichever undeclared device asks, so that a site without manifests works.
 */
export class Stations {
  readonly #devices: Device[];
  readonly #fallback: string;

  constructor(site: SiteConfiguration, caller: Device) {
    this.#devices = [...site.devices.values()].filter(({ allow }) => allow.includes('Worklist'));
    this.#fallback = caller.declared ? UNASSIGNED : caller.aeTitle;
  }

  of(modality: string): string[] {
    const devices = this.#devices.filter(({ modalities }) => modalities.includes(modality));
    return devices.length > 0 ? devices.map(({ aeTitle }) => aeTitle) : [this.#fallback];
  }

  /** The steps without a station that belong to a station which meets the condition. */
  unassignedFor(condition: Condition): Sql {
    const modalitiesOf = (devices: Device[]) => [
      ...new Set(devices.flatMap((it) => it.modalities)),
    ];
    const asked = modalitiesOf(this.#devices.filter(({ aeTitle }) => meets(condition, aeTitle)));
    const unclaimed = meets(condition, this.#fallback)
      ? sql`modality <> ALL (${modalitiesOf(this.#devices)}::text[])`
      : sql`false`;
    return sql`(stations = '{}' AND (modality = ANY (${asked}::text[]) OR ${unclaimed}))`;
  }
}
