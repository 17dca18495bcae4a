// The digital signature profiles of PS3.15 annex C. All but `none` need an RSA key.
import type { DataSet } from '../data-set/data-set.ts';
import { describeTag } from '../dictionary/lookup.ts';
import { groupOf, isPrivate, Tag } from '../dictionary/tags.ts';
import { SopClass } from '../uids/sop-classes.ts';
import { isSignableTag } from './mac-stream.ts';
import {
  content,
  generalEquipment,
  reportContent,
  reportVerification,
} from './profile-attributes.ts';

export type Profile = 'none' | 'base' | 'creator' | 'authorization' | 'sr' | 'srVerification';

const reportIdentity = [Tag.SOPClassUID, Tag.StudyInstanceUID, Tag.SeriesInstanceUID];
const identity = [...reportIdentity, Tag.SOPInstanceUID];
const creation = [Tag.InstanceCreationDate, Tag.InstanceCreationTime, Tag.TrackSetSequence];
const report = [...generalEquipment, ...reportContent];

interface Demands {
  readonly always: readonly number[];
  readonly ifPresent: ReadonlySet<number>;
  /** Overlays, curves, and the private elements of a Raw Data object. */
  readonly allContent: boolean;
}

function demands(always: number[], ifPresent: number[], allContent = false): Demands {
  return { always, ifPresent: new Set([...always, ...ifPresent]), allContent };
}

const profiles: Record<Profile, Demands> = {
  none: demands([], []),
  base: demands([], []),
  creator: demands(identity, [...creation, ...generalEquipment, ...content], true),
  authorization: demands(identity, content, true),
  sr: demands(reportIdentity, report),
  srVerification: demands([...identity, Tag.VerificationFlag], [...report, ...reportVerification]),
};

/** The profile that an SR document's signature must meet. */
export function reportProfile(dataSet: DataSet): Profile {
  return dataSet.string(Tag.VerificationFlag) === 'VERIFIED' ? 'srVerification' : 'sr';
}

/** Whether a signature of this profile covers private elements in any class, where it can. */
export const coversAllContent = (profile: Profile): boolean => profiles[profile].allContent;

/** The tags that must be signed, whether or not the data set has them. */
export function requiredTags(profile: Profile, dataSet: DataSet): number[] {
  const { always, ifPresent, allContent } = profiles[profile];
  if (ifPresent.size === 0) return [];
  const rawData = dataSet.string(Tag.SOPClassUID) === SopClass.RawDataStorage;
  const isContent = (tag: number) =>
    isPrivate(tag) ? rawData : [0x5000, 0x6000].includes(groupOf(tag) & 0xffe0);
  const present = dataSet.elements
    .map(({ tag }) => tag)
    .filter((tag) => isSignableTag(tag) && (ifPresent.has(tag) || (allContent && isContent(tag))));
  return [...new Set([...always, ...present])];
}

/** Why a signature over these tags, by a key of this type, does not meet the profile. */
export function profileViolation(
  profile: Profile,
  dataSet: DataSet,
  signed: ReadonlySet<number>,
  keyType: string | undefined,
): string | undefined {
  if (profile === 'none') return undefined;
  if (keyType !== 'rsa') return 'the profile needs an RSA key';
  const isReport = [Tag.ValueType, Tag.ConceptNameCodeSequence].every((tag) => dataSet.has(tag));
  if (profile.startsWith('sr') && !isReport) return 'the profile is for structured reports';
  if (profile === 'srVerification' && reportProfile(dataSet) !== profile) {
    return 'the profile is for reports whose Verification Flag is VERIFIED';
  }
  const missing = requiredTags(profile, dataSet).find((tag) => !signed.has(tag));
  if (missing === undefined) return undefined;
  const state = dataSet.has(missing) ? 'to be signed' : 'to be present';
  return `the profile needs ${describeTag(missing)} ${state}`;
}
