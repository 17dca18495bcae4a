import type { Reading } from '../reading/reading.ts';
import { lookUp } from '../values/patch.ts';
import type { Rule } from './attributes.ts';

/** The acquisition modalities of PS3.3 C.7.3.1.1.1 that HL7 table 0074 does not use otherwise. */
const dicomModalities = new Set(
  `AR BDUS BI BMD CFM CR CT DG DMS DX ECG EEG EMG EOG EPS ES GM HD IO IOL IVOCT IVUS KER LEN LS MG
   MR NM OAM OCT OP OPM OPT OPTBSV OPTENF OPV OSS OT PA PT PX RESP RF RG RTIMAGE SM SRF TG US VA
   XA XC`.split(/\s+/),
);

/** The imaging sections of HL7 table 0074, and everyday names. */
const modalitySynonyms: Record<string, string> = {
  NMR: 'MR',
  MRI: 'MR',
  NMS: 'NM',
  PET: 'PT',
  RUS: 'US',
  CUS: 'US',
  OUS: 'US',
  VUS: 'US',
  CTH: 'XA',
  XRC: 'XA',
  RX: 'DX',
  XR: 'DX',
};

/** The order says that it is for imaging, even if it names no modality. */
export const imagingSegments = ['IPC', 'ZDS'];

export function unnamedModality(reading: Reading): string {
  if (reading.sender.defaultModality) return reading.sender.defaultModality;
  reading.warn(
    "The order names no modality, so it is listed as OT; set the sender's defaultModality",
  );
  return 'OT';
}

/** The empty string where the field names a service other than imaging. */
export const modality: Rule['read'] = (field, { reading, group }) => {
  const code = field.get().toUpperCase();
  const own = reading.sender.modalityCodes.find((entry) => entry.code.toUpperCase() === code);
  if (own) return own.modality ?? '';
  if (dicomModalities.has(code)) return code;
  if (code === 'RAD' || code === 'IMG') return unnamedModality(reading);
  const synonym = lookUp(modalitySynonyms, code);
  if (synonym || !imagingSegments.some((name) => group.segment(name))) return synonym ?? '';
  return /^[A-Z\d_]{1,16}$/.test(code) ? code : undefined;
};
