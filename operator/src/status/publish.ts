import { hospitalSiteStatus, modalityAeStatus } from '@gantry/site/crd';
import { fieldAt, type KubeObject } from '../kubernetes/objects.ts';
import { type DeviceFacts, deviceStatus } from './device-status.ts';
import { type SiteFacts, siteStatus } from './site-status.ts';
import type { WriteStatus } from './status-writer.ts';

type Found<Facts> = Omit<Facts, 'generation' | 'previous' | 'now'>;

export const specText = (modality: KubeObject, field: string) =>
  String(fieldAt(modality, 'spec', field));

export function publishSite(write: WriteStatus, site: KubeObject, found: Found<SiteFacts>) {
  const previous = hospitalSiteStatus.catch({}).parse(site.status);
  const { generation } = site.metadata;
  const status = siteStatus({ ...found, generation, previous, now: new Date() });
  return write('HospitalSite', site, previous, status);
}

export function publishDevice(write: WriteStatus, device: KubeObject, found: Found<DeviceFacts>) {
  const previous = modalityAeStatus.catch({}).parse(device.status);
  const { generation } = device.metadata;
  const status = deviceStatus({ ...found, generation, previous, now: new Date() });
  return write('ModalityAE', device, previous, status);
}
