import { type ModalityAeSpec, modalityAeSpec } from '@gantry/site';
import type { KubeObject } from '../kubernetes/objects.ts';
import type { Devices } from '../manifests/configuration.ts';
import { Refusal } from '../refusal.ts';
import { parseSpec } from './parse-spec.ts';

export interface Admission {
  devices: Devices;
  /** By name: why a ModalityAE's present spec is not the one in `devices`. */
  refusals: ReadonlyMap<string, Refusal>;
}

const seniority = ({ metadata }: KubeObject) => `${metadata.creationTimestamp} ${metadata.name}`;

/**
 * Decides which ModalityAEs go into a site's configuration. A mistake never shuts out a working
 * scanner: whoever holds an AE title keeps it, and a refused edit leaves the last good spec.
 */
export function admitDevices(modalities: readonly KubeObject[], previous: Devices): Admission {
  const candidates = modalities
    .toSorted((a, b) => (seniority(a) < seniority(b) ? -1 : 1))
    .map((modality) => {
      const { name } = modality.metadata;
      return { name, wanted: parseSpec(modalityAeSpec, modality), last: previous.get(name) };
    });
  const devices = new Map<string, ModalityAeSpec>();
  const refusals = new Map<string, Refusal>();
  const holders = new Map<string, string>();
  const admit = (name: string, spec: ModalityAeSpec | undefined) => {
    if (!spec || holders.has(spec.aeTitle)) return;
    holders.set(spec.aeTitle, name);
    devices.set(name, spec);
  };

  for (const { name, wanted, last } of candidates) {
    if (wanted instanceof Refusal) {
      refusals.set(name, wanted);
      admit(name, last);
    } else if (wanted.aeTitle === last?.aeTitle) admit(name, wanted);
  }
  // Those that change their title go before newcomers, which might claim the title they fall back to.
  const others = candidates.filter(({ name }) => !devices.has(name));
  for (const { name, wanted, last } of others.toSorted((a, b) => +!a.last - +!b.last)) {
    if (wanted instanceof Refusal) continue;
    const holder = holders.get(wanted.aeTitle);
    if (holder) refusals.set(name, duplicate(wanted.aeTitle, holder));
    admit(name, holder ? last : wanted);
  }
  return { devices, refusals };
}

function duplicate(aeTitle: string, holder: string): Refusal {
  const advice = 'change spec.aeTitle of one of the two, or delete one';
  return new Refusal(
    'DuplicateAETitle',
    `ModalityAE ${holder} has the AE title ${aeTitle}: ${advice}`,
  );
}
