import type { AuditAgent } from '@gantry/runtime';
import type { Device } from '@gantry/site';

/** The device at the other end of an association. */
export interface Caller {
  device: Device;
  address: string;
}

export function agentOf({ device, address }: Caller): AuditAgent {
  return { type: 'device', name: device.aeTitle, address };
}
