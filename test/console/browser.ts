import { chromium } from 'playwright-core';
import { peer } from '../support/index.ts';

/** Chromium, kept from calling anything but the pages that it is sent to. */
export function launchBrowser() {
  return chromium.launch({
    executablePath: peer('chromium'),
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
}
