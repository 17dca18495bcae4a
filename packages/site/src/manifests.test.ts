import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { deviceOf, inRanges, ManifestError, parseSite, secretReferences } from './index.ts';

const site = `apiVersion: gantry.health/v1alpha1
kind: HospitalSite
metadata: { name: general }
spec:
  timeZone: Europe/Berlin
`;
const device = (name: string, spec: object) =>
  `---\n${stringify({
    apiVersion: 'gantry.health/v1alpha1',
    kind: 'ModalityAE',
    metadata: { name },
    spec: { site: 'general', aeTitle: 'CT01', ...spec },
  })}`;
const parse = (text: string) => parseSite([{ path: 'site.yaml', text }]);

test('defaults fill what a manifest leaves out', () => {
  const parsed = parse(site + device('ct-1', {}));
  expect(parsed.spec).toMatchObject({ unknownCallers: 'Reject', storage: { aeTitle: 'GANTRY' } });
  expect(deviceOf(parsed, 'CT01').allow).toEqual(['Worklist', 'MPPS', 'Store', 'Commit']);
  expect(deviceOf(parsed, 'OTHER')).toMatchObject({ name: 'unknown', declared: false });
});

test.each([
  [`${site}  timezone: UTC\n`, 'site.yaml:6: spec.timezone: unknown field'],
  [site.replace('Berlin', 'Gotham'), 'site.yaml:5: spec.timeZone: must be an IANA time zone'],
  [site + device('a', { allow: ['Store', 'Print'] }), 'spec.allow[1]: Invalid option'],
  [site + device('a', { aeTitle: undefined }), 'spec.aeTitle: is required'],
  [site + device('a', { sourceAddresses: ['10.0.0.0/33'] }), 'spec.sourceAddresses[0]: must be'],
  [site + device('a', { site: 'other' }), 'there is no HospitalSite "other"'],
  [site + device('a', {}) + device('b', {}), 'ModalityAE "a" already has the AE title CT01'],
  [site.replace('HospitalSite', 'Hospital'), 'site.yaml:2: kind: must be HospitalSite or'],
  [`${site}  timeZone: UTC\n`, 'site.yaml:6: Map keys must be unique'],
  [`${site}---\n${site}`, 'a second HospitalSite'],
  ['', 'site.yaml: no HospitalSite found'],
])('a fault is one line with its file and path: %#', (text, message) => {
  expect(() => parse(text)).toThrow(message);
  expect(() => parse(text)).toThrow(/^[^\n]+$/);
});

test('other Kubernetes objects in the file are passed over', () => {
  expect(parse(`apiVersion: v1\nkind: Namespace\n---\n${site}`).name).toBe('general');
});

test('the version follows the specs, not their order', () => {
  const [a, b] = [device('a', { aeTitle: 'A' }), device('b', { aeTitle: 'B' })];
  expect(parse(site + a + b).version).toBe(parse(site + b + a).version);
  expect(parse(site + a + b).version).not.toBe(parse(site + a).version);
});

test('a damaged manifest parses or gets a ManifestError', () => {
  const text = site + device('a', { modalities: ['CT'] });
  fc.assert(
    fc.property(fc.nat(text.length), fc.nat(8), fc.string({ maxLength: 4 }), (at, cut, insert) => {
      try {
        parse(text.slice(0, at) + insert + text.slice(at + cut));
      } catch (error) {
        expect(error).toBeInstanceOf(ManifestError);
      }
    }),
  );
});

test('a Secret is found with the services that may read it', () => {
  const { spec } = parse(`${site}  blobStore: { s3: { bucket: images, secretName: keys } }\n`);
  expect(secretReferences(spec)).toEqual([
    { name: 'keys', path: 'spec.blobStore.s3.secretName', services: ['storescp', 'fhir-api'] },
  ]);
});

test('address ranges match addresses of both families', () => {
  const ranges = ['10.1.0.0/16', '192.0.2.7', '2001:db8::/32'];
  const addresses = ['10.1.9.9', '10.2.0.1', '192.0.2.7', '2001:db8::1', '::1'];
  expect(addresses.map((one) => inRanges(one, ranges))).toEqual([true, false, true, true, false]);
});
