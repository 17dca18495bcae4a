import { patientResourceId } from '@gantry/runtime';
import { describe, expect, test } from 'vitest';
import { testFeed } from '../../testing/feed.ts';
import { adt, order, pid, segment } from '../../testing/messages.ts';

const idOf = (id: string, issuer = '') => patientResourceId({ issuer, id });
const merge = (survivor: string, retired: string, trigger = 'A40') =>
  adt(trigger, pid(survivor, { 5: '' }), `MRG|${retired}`);
const pv1 = (fields = {}) => segment('PV1', { 2: 'I', 19: 'V1', ...fields });

describe('merges', () => {
  test('visits and orders move to the survivor, and the old ID stays as an alias', async () => {
    const feed = testFeed();
    await feed.sendAll(
      order({ before: [pv1()] }),
      adt('A28', pid('P2', { 5: 'TEST^BETA' })),
      merge('P2', 'P1'),
    );
    const subject = { reference: `Patient/${idOf('P2')}` };
    expect(feed.resources('Patient')).toMatchObject([
      { active: false, link: [{ type: 'replaced-by', other: subject }] },
      { active: true, link: [{ type: 'replaces' }] },
    ]);
    expect(feed.patients()[1].aliases).toEqual([{ issuer: '', id: 'P1' }]);
    expect(feed.orders()).toMatchObject([{ version: 2, patient: { name: 'TEST^BETA' } }]);

    await feed.sendAll(order({ orc: { 2: 'O2' } }), adt('A03', pid('P2', { 5: '' }), pv1()));
    expect(feed.orders()[1].patient).toMatchObject({ identity: { id: 'P2' }, name: 'TEST^BETA' });
    expect(feed.resources('Encounter')).toMatchObject([{ subject, status: 'completed' }]);
    expect(feed.resources('ServiceRequest')).toMatchObject([{ subject }, { subject }]);
  });

  test('aliases follow a survivor who is merged in turn', async () => {
    const feed = testFeed();
    await feed.sendAll(merge('P2', 'P1'), merge('P3', 'P2'), order());
    expect(feed.orders()[0].patient.identity.id).toBe('P3');
    expect(
      feed
        .patients()
        .at(-1)
        .aliases.map(({ id }) => id),
    ).toEqual(['P2', 'P1']);
  });

  test('a repeat succeeds; a self-merge, a reversal and a second survivor do not', async () => {
    const feed = testFeed();
    await feed.send(merge('P2', 'P1'));
    expect((await feed.send(merge('P2', 'P1'))).events).toEqual([]);
    expect(await feed.fault(merge('P2', 'P2'))).toMatch(/^205 MRG-1 is the same as PID-3/);
    expect(await feed.fault(merge('P1', 'P2'))).toMatch(/^205 MRG-1 .*mergeReversal/);
    expect(await feed.fault(merge('P3', 'P1'))).toMatch(/^205 MRG-1 was already merged/);
    expect(await feed.fault(merge('P3', ''))).toMatch(/^101 MRG-1 is empty/);
  });

  test('with mergeReversal: Swap, the two change places', async () => {
    const feed = testFeed({ hl7: { mergeReversal: 'Swap' } });
    await feed.sendAll(order(), merge('P2', 'P1'), merge('P1', 'P2'));
    expect(feed.resources('Patient').map(({ active }) => active)).toEqual([true, false]);
    const [survivor, former] = feed.patients();
    expect(survivor.aliases).toEqual([{ issuer: '', id: 'P2' }]);
    expect(survivor.version).toBeGreaterThan(former.version);
    expect(feed.orders()[0].patient.identity.id).toBe('P1');
  });

  test("A47 takes the details along, but never to another patient's ID", async () => {
    const feed = testFeed();
    await feed.sendAll(
      adt('A28', pid('P1', { 7: '19700101' })),
      adt('A28', pid('P3')),
      merge('P2', 'P1', 'A47'),
    );
    expect(feed.patients().at(-1).patient).toMatchObject({
      identity: { id: 'P2' },
      name: 'TEST^ALPHA',
      birthDate: '19700101',
    });
    expect(feed.resources('Patient')[2].identifier).toMatchObject([{ value: 'P2' }]);
    expect(await feed.fault(merge('P3', 'P2', 'A47'))).toMatch(
      /^205 PID-3 belongs to another patient/,
    );
  });
});
