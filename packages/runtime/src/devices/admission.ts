import { type Device, deviceOf, inRanges, type SiteConfiguration } from '@gantry/site';
import type { LiveSite } from '../configuration/live-site.ts';
import type { AuditTrail } from '../events/audit-trail.ts';
import type { Connection } from '../network/listener.ts';
import type { Logger } from '../telemetry/log.ts';
import type { Meter } from '../telemetry/metrics.ts';
import type { DeviceActivity } from './activity.ts';

export type Caller = Pick<Connection, 'address' | 'tls' | 'overLimit'>;

export interface DeviceRefusal {
  /** A fixed word, used as a metric's label: `unknown-caller`, `called-ae-title`, `not-allowed`. */
  reason: string;
  /** For the operator: what was wrong, and what to do. It names no patient. */
  message: string;
  /** The device should try again later. */
  transient?: boolean;
}

export type Admission =
  { device: Device; refusal?: undefined; release(): void } | { refusal: DeviceRefusal };

/** Who may open an association, and what each device has been doing. */
export interface Devices {
  /**
   * Checks the calling AE title, source address, TLS and limits. A refusal is logged, counted and
   * audited here. After an admission, call `release` when the association ends. Check the called AE
   * title first, and `device.allow` for each presentation context.
   */
  admit(caller: Caller, callingAeTitle: string): Admission;
  /** Records a refusal that the service decided on, for the device's status, log and audit. */
  refuse(caller: Pick<Caller, 'address'>, callingAeTitle: string, refusal: DeviceRefusal): void;
  /** Adds to the device's load over time. */
  countImages(callingAeTitle: string, images: number, bytes: number): void;
}

export function refusalOf(
  site: SiteConfiguration,
  device: Device,
  caller: Caller,
  openAssociations: number,
): DeviceRefusal | undefined {
  const { aeTitle, name, sourceAddresses, tls, maxAssociations = Infinity } = device;
  if (aeTitle === '') {
    return {
      reason: 'blank-caller',
      message: 'the calling AE title is blank: set one on the device',
    };
  }
  if (!device.declared && site.spec.unknownCallers === 'Reject') {
    return { reason: 'unknown-caller', message: `no ModalityAE has the AE title ${aeTitle}` };
  }
  if (sourceAddresses.length > 0 && !inRanges(caller.address, sourceAddresses)) {
    const message = `${caller.address} is not in sourceAddresses of ModalityAE ${name}`;
    return { reason: 'source-address', message };
  }
  if (tls !== 'Optional' && caller.tls === 'none') {
    return { reason: 'tls-required', message: `ModalityAE ${name} must call the TLS port` };
  }
  if (tls === 'Mutual' && caller.tls !== 'mutual') {
    const message = `ModalityAE ${name} must show a certificate that spec.tls.caSecretName trusts`;
    return { reason: 'certificate-required', message };
  }
  if (caller.overLimit) {
    const message = `spec.network.maxConnections (${site.spec.network.maxConnections}) are open`;
    return { reason: 'too-many-connections', message, transient: true };
  }
  if (openAssociations >= maxAssociations) {
    const message = `maxAssociations (${maxAssociations}) of ModalityAE ${name} are open`;
    return { reason: 'too-many-associations', message, transient: true };
  }
  return undefined;
}

export interface DeviceParts {
  site: LiveSite;
  activity: DeviceActivity;
  audit: AuditTrail;
  log: Logger;
  meter: Meter;
}

export function devices({ site, activity, audit, log, meter }: DeviceParts): Devices {
  const associations = meter.createCounter('gantry_associations_total', {
    description: 'DICOM associations accepted.',
  });
  const active = meter.createUpDownCounter('gantry_associations_active', {
    description: 'DICOM associations open now.',
  });
  const refusals = meter.createCounter('gantry_association_refusals_total', {
    description: 'DICOM associations and requests refused, by reason.',
  });
  active.add(0, { device: 'unknown' });

  const refuse: Devices['refuse'] = ({ address }, aeTitle, { reason, message }) => {
    refusals.add(1, { device: deviceOf(site.current, aeTitle).name, reason });
    log.warn({ callingAeTitle: aeTitle, address, reason }, `refused: ${message}`);
    activity.refused(aeTitle, address, reason, message);
    const agent = { type: 'device', name: aeTitle, address } as const;
    audit
      .record({
        kind: 'connection-refused',
        action: 'E',
        outcome: 'refused',
        reason: message,
        agent,
      })
      .catch((err) => log.error({ err }, 'a refusal could not be audited'));
  };

  return {
    refuse,
    countImages: (aeTitle, images, bytes) => activity.stored(aeTitle, images, bytes),
    admit(caller, aeTitle) {
      const device = deviceOf(site.current, aeTitle);
      const refusal = refusalOf(site.current, device, caller, activity.openAssociations(aeTitle));
      if (refusal) {
        refuse(caller, aeTitle, refusal);
        return { refusal };
      }
      const labels = { device: device.name };
      associations.add(1, labels);
      active.add(1, labels);
      activity.opened(aeTitle, caller.address);
      let open = true;
      const release = () => {
        if (!open) return;
        open = false;
        active.add(-1, labels);
        activity.closed(aeTitle);
      };
      return { device, release };
    },
  };
}
