import { lookupSopClass } from '../uids/sop-classes.ts';

const STORAGE_ROOT = '1.2.840.10008.5.1.4.1.1.';

function table(text: string): Map<string, string> {
  const pairs = [...text.matchAll(/(\S+)=(\S+)/g)];
  return new Map(pairs.map(([, suffix, label = '']) => [STORAGE_ROOT + suffix, label]));
}

/** DCMTK's short labels for image classes, as in `CT image`. */
const IMAGE_LABELS = table(`
  1=CR 1.1=DX 1.1.1=DP 1.2=DXm 1.2.1=DPm 1.3=DXo 1.3.1=DPo 2=CT 2.1=CTe 2.2=CTl 3=USf 3.1=USm 4=MR
  4.1=MRe 4.2=MRs 4.3=MRc 4.4=MRl 5=NMr 6=USr 6.1=US 6.2=USe 7=SC 7.1=SCs 7.2=SCb 7.3=SCw 7.4=SCc
  12.1=XA 12.1.1=XAe 12.2=RF 12.2.1=RFe 12.3=XB 13.1.1=XA3 13.1.2=XC3 13.1.3=BT 13.1.4=BX
  13.1.5=BP 14.1=OCt 14.2=OCp 20=NM 30=PM 66.4=SG 66.5=SGs 77.1=VLr 77.1.1=VLe 77.1.1.1=VVe
  77.1.2=VLm 77.1.2.1=VVm 77.1.3=VLs 77.1.4=VLp 77.1.4.1=VVp 77.1.5.1=OPb 77.1.5.2=OPw
  77.1.5.4=OPt 77.1.5.5=OWs 77.1.5.6=OW3 77.1.5.7=OCe 77.1.5.8=OCb 77.1.6=VLw 77.1.7=VLd 77.2=VMr
  81.1=OPm 82.1=CM 128=PI 128.1=PIl 130=PIe 481.1=RI 481.2=RD 501.1=CTs 501.2.1=DXs 501.2.2=DPs
  601.1=EC 601.2=ECm`);

const PRESENTATION_LABELS = table(`
  11.1=GSPS 11.2=CSPS 11.3=PCSPS 11.4=BSPS 11.5=XGSPS 11.6=GP-VPS 11.7=CP-VPS 11.8=ABPS
  11.9=VR-VPS 11.10=SVR-VPS 11.11=MVR-VPS`);

export const imageLabel = (uid: string): string | undefined => IMAGE_LABELS.get(uid);

export const presentationLabel = (uid: string): string | undefined => PRESENTATION_LABELS.get(uid);

export function isImageClass(uid: string): boolean {
  const { kind, keyword = '' } = lookupSopClass(uid) ?? {};
  return kind === 'image' || kind === 'video' || keyword.includes('Segmentation');
}

export const isWaveformClass = (uid: string): boolean => lookupSopClass(uid)?.kind === 'waveform';

export function isPresentationClass(uid: string): boolean {
  return lookupSopClass(uid)?.keyword.includes('PresentationState') ?? false;
}
