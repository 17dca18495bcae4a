import { type Matching, matchingOf } from '@gantry/identity';
import type { AuditAgent } from '@gantry/runtime';
import type { CoercionRule } from '@gantry/site';
import { type Device, deviceOf, inRanges, type SiteConfiguration } from '@gantry/site';

export interface Sender {
  callingAeTitle: string;
  /** Empty for what did not come over an association. */
  calledAeTitle: string;
  address: string;
}

export type Supply = Device['storage']['supply'];

/** All that the site's settings add to what an image says of itself. */
export interface ImageRules {
  supply: Supply;
  coercions: CoercionRule[];
  issuerOfPatientId: string;
  missingId: Policy['storage']['patients']['missingId'];
  generateIdWhenUnscheduled: boolean;
  generatedIdPattern: string;
  generatedIdIssuer: string;
  keepReplacedId: boolean;
}

/** The settings of the site and of one sender, as they were when an image began to arrive. */
export interface Policy {
  site: SiteConfiguration;
  storage: SiteConfiguration['spec']['storage'];
  device: Device;
  rules: ImageRules;
  announceDelaySeconds: number;
}

/** What all the devices at an address agree on. */
function supplyAt(site: SiteConfiguration, address: string): Supply {
  const supplies = [...site.devices.values()]
    .filter((it) => it.address?.host === address || inRanges(address, it.sourceAddresses))
    .map((device) => device.storage.supply);
  const agreed = <Field extends keyof Supply>(field: Field) => {
    const values = supplies.map((supply) => supply[field]).filter(Boolean);
    return new Set(values.map((value) => JSON.stringify(value))).size === 1 ? values[0] : undefined;
  };
  return {
    issuerOfPatientId: agreed('issuerOfPatientId'),
    issuerOfAccessionNumber: agreed('issuerOfAccessionNumber'),
    institutionName: agreed('institutionName'),
    departmentName: agreed('departmentName'),
  };
}

const matchings = new WeakMap<SiteConfiguration, Matching>();

export function matchingAt(site: SiteConfiguration): Matching {
  const matching = matchings.get(site) ?? matchingOf(site.spec.storage.patients.matching);
  matchings.set(site, matching);
  return matching;
}

export function policyFor(site: SiteConfiguration, sender: Sender): Policy {
  const { storage, issuerOfPatientId } = site.spec;
  const { missingId, generatedIdPattern, generatedIdIssuer, keepReplacedId } = storage.patients;
  const device = deviceOf(site, sender.callingAeTitle);
  const byAddress = !device.declared && storage.supplyByAddress && sender.address !== '';
  return {
    site,
    storage,
    device,
    rules: {
      supply: byAddress ? supplyAt(site, sender.address) : device.storage.supply,
      coercions: [...device.storage.coercions, ...storage.coercions],
      issuerOfPatientId,
      missingId: device.storage.missingPatientId ?? missingId,
      generateIdWhenUnscheduled: device.storage.generateIdWhenUnscheduled,
      generatedIdPattern,
      generatedIdIssuer: generatedIdIssuer ?? issuerOfPatientId,
      keepReplacedId,
    },
    announceDelaySeconds:
      device.storage.seriesStoredDelaySeconds ?? storage.seriesStoredDelaySeconds,
  };
}

export function agentOf({ callingAeTitle: name, calledAeTitle, address }: Sender): AuditAgent {
  return { type: calledAeTitle ? 'device' : 'user', name, address };
}
