import { type HospitalSiteSpec, signaturePurpose } from '@gantry/site';

export interface ImageFacts {
  callingAeTitle: string;
  sopClassUid: string;
}

/** The purpose code to sign an image with; undefined if it is not to be signed. */
export function purposeFor(
  signing: HospitalSiteSpec['signing'],
  { callingAeTitle, sopClassUid }: ImageFacts,
): number | undefined {
  const admits = (list: string[], value: string) => list.length === 0 || list.includes(value);
  const rule = signing.rules.find(
    ({ callingAeTitles, sopClasses }) =>
      admits(callingAeTitles, callingAeTitle) && admits(sopClasses, sopClassUid),
  );
  if (!signing.enabled || rule?.action === 'Skip') return undefined;
  return signaturePurpose.options.indexOf(rule?.purpose ?? signing.purpose) + 1;
}
