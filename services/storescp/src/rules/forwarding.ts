import type { SiteConfiguration } from '@gantry/site';

export type ForwardingRule = SiteConfiguration['spec']['forwarding'][number];

export interface ForwardingFacts {
  callingAeTitle: string;
  sopClassUid: string;
  modality: string;
}

function applies(rule: ForwardingRule, facts: ForwardingFacts): boolean {
  const admits = (list: readonly string[], value: string) => !list.length || list.includes(value);
  return (
    // Two archives that forward to each other must not pass an image back and forth.
    rule.destination !== facts.callingAeTitle &&
    admits(rule.callingAeTitles, facts.callingAeTitle) &&
    admits(rule.modalities, facts.modality) &&
    admits(rule.sopClasses, facts.sopClassUid)
  );
}

/** The AE titles that get a copy of a new instance, each once, with the project that it is de-identified for. */
export function forwardTargets<Facts extends ForwardingFacts>(
  site: SiteConfiguration,
  facts: Facts,
) {
  return site.spec.forwarding
    .filter((rule) => applies(rule, facts))
    .filter((rule, at, all) => all.findIndex((one) => one.destination === rule.destination) === at)
    .map(({ destination, deidentify = '' }) => ({ destination, project: deidentify }));
}

/** The first rule that sends this instance there; it decides how and when. */
export function ruleFor(site: SiteConfiguration, destination: string, facts: ForwardingFacts) {
  return site.spec.forwarding.find(
    (rule) => rule.destination === destination && applies(rule, facts),
  );
}
