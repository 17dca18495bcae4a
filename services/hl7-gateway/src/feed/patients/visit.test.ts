import { patientResourceId } from '@gantry/runtime';
import { describe, expect, test } from 'vitest';
import { testFeed } from '../../testing/feed.ts';
import { adt, order, pid, segment } from '../../testing/messages.ts';

const idOf = (id: string, issuer = '') => patientResourceId({ issuer, id });
const pv1 = (fields = {}) => segment('PV1', { 2: 'I', 19: 'V1', ...fields });

describe('visits', () => {
  test.each(['V1', ''])(
    'a stay with the visit number "%s" goes through its events',
    async (number) => {
      const feed = testFeed({ timeZone: 'Europe/Berlin' });
      const after = async (trigger: string, fields = {}) => {
        await feed.send(adt(trigger, pid(), pv1({ 19: number, ...fields })));
        expect(feed.resources('Encounter')).toHaveLength(1);
        const { status, location, actualPeriod } = feed.resource('Encounter');
        return { status, places: location?.map((one) => one.location.display), ...actualPeriod };
      };
      const start = '2026-03-01T07:00:00+01:00';
      expect(await after('A05')).toEqual({ status: 'planned' });
      expect(await after('A01', { 3: 'W1^10', 44: '202603010700' })).toEqual({
        status: 'in-progress',
        places: ['W1 10'],
        start,
      });
      expect((await after('A02', { 3: 'ICU' })).places).toEqual(['W1 10', 'ICU']);
      expect((await after('A12', { 3: 'W1^10' })).places).toEqual(['W1 10']);
      expect(await after('A03', { 45: '202604021000' })).toMatchObject({
        status: 'completed',
        end: '2026-04-02T10:00:00+02:00',
      });
      expect((await after('A08')).status).toBe('completed');
      expect(await after('A13')).toEqual({ status: 'in-progress', places: ['W1 10'], start });
      expect((await after('A11')).status).toBe('cancelled');
      expect(feed.resource('Encounter').class[0].coding[0].code).toBe('IMP');
    },
  );

  test("an order names its visit and does not change it, and another patient's is another", async () => {
    const feed = testFeed();
    await feed.sendAll(
      adt('A04', pid(), pv1({ 2: 'E' })),
      order({ before: [pv1()] }),
      adt('A04', pid('P2'), pv1()),
    );
    const [first, second] = feed.resources('Encounter');
    expect(feed.orders()[0].encounterId).toBe(first.id);
    expect(first.class[0].coding[0].code).toBe('EMER');
    expect(second.subject.reference).toBe(`Patient/${idOf('P2')}`);
  });
});
