import type { SiteConfiguration } from '@gantry/site';

export interface LiveSite {
  /** The configuration in force. Read it at each use, so that a reload takes effect. */
  readonly current: SiteConfiguration;
  onChange(listener: () => void): void;
}
