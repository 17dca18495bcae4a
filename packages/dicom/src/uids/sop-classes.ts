import { ServiceClass } from './service-classes.ts';
import { StorageClass } from './storage-classes.ts';
import { nameFromKeyword } from './uid.ts';

export const SopClass = { ...ServiceClass, ...StorageClass } as const;

export type StorageKind = 'image' | 'video' | 'waveform' | 'sr' | 'other';

export interface SopClassInfo {
  readonly uid: string;
  readonly keyword: string;
  readonly name: string;
  /** Set for storage classes only. */
  readonly kind: StorageKind | undefined;
  /** Its instances belong to no patient, study or series (PS3.4 annex GG). */
  readonly nonPatient: boolean;
  readonly retired: boolean;
}

const kindPatterns: [StorageKind, RegExp][] = [
  ['video', /^Video/],
  ['sr', /SRStorage|^KeyObject|^ProcedureLog|ReportStorage$/],
  ['waveform', /WaveformStorage/],
  ['image', /ImageStorage|USVolume|MapStorage$|(?<!Surface)SegmentationStorage|^RTDose|Bscan/],
];

const nonPatient =
  /^(HangingProtocol|ColorPalette|ProtocolApproval|Inventory)Storage|Implant.*Template.*Storage|DefinedProcedureProtocolStorage/;

function describe(keyword: string, uid: string): SopClassInfo {
  const kind = kindPatterns.find(([, pattern]) => pattern.test(keyword))?.[0] ?? 'other';
  return {
    uid,
    keyword,
    name: nameFromKeyword(keyword),
    kind: Object.hasOwn(StorageClass, keyword) ? kind : undefined,
    nonPatient: nonPatient.test(keyword),
    retired: /Retired$|Trial$|^(Standalone|Hardcopy|StoredPrint|PatientStudyOnly)|BiPlane/.test(
      keyword,
    ),
  };
}

let known: Map<string, SopClassInfo> | undefined;

function table(): Map<string, SopClassInfo> {
  known ??= new Map(Object.entries(SopClass).map(([key, uid]) => [uid, describe(key, uid)]));
  return known;
}

export const lookupSopClass = (uid: string): SopClassInfo | undefined => table().get(uid);

export const allStorageClasses = (): SopClassInfo[] =>
  [...table().values()].filter(({ kind }) => kind !== undefined);

export const isStorageClass = (uid: string): boolean => lookupSopClass(uid)?.kind !== undefined;
