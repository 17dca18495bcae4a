import { deviceOf, parseSite } from '@gantry/site';
import { expect, test } from 'vitest';
import { refusalOf } from './admission.ts';

const text = `apiVersion: gantry.health/v1alpha1
kind: HospitalSite
metadata: { name: test }
---
apiVersion: gantry.health/v1alpha1
kind: ModalityAE
metadata: { name: ct }
spec: { site: test, aeTitle: CT, sourceAddresses: [192.0.2.0/24], tls: Mutual, maxAssociations: 2 }
`;
const site = parseSite([{ path: 'site.yaml', text }]);
const welcome = { address: '192.0.2.7', tls: 'mutual', overLimit: false } as const;

test.each([
  ['CT', {}, 1, undefined, undefined],
  ['', {}, 0, 'blank-caller', undefined],
  ['MR', {}, 0, 'unknown-caller', undefined],
  ['CT', { address: '198.51.100.1' }, 0, 'source-address', undefined],
  ['CT', { tls: 'none' }, 0, 'tls-required', undefined],
  ['CT', { tls: 'server' }, 0, 'certificate-required', undefined],
  ['CT', { overLimit: true }, 0, 'too-many-connections', true],
  ['CT', {}, 2, 'too-many-associations', true],
] as const)('"%s" with %o and %i open: %s', (aeTitle, caller, open, reason, transient) => {
  const refusal = refusalOf(site, deviceOf(site, aeTitle), { ...welcome, ...caller }, open);
  expect([refusal?.reason, refusal?.transient]).toEqual([reason, transient]);
});
