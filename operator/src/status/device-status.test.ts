import { expect, test } from 'vitest';
import { deviceStatus } from './device-status.ts';
import { callersIn } from './reports.ts';

const at = (seconds: number) => new Date(Date.UTC(2030, 0, 1, 0, 0, seconds));
const caller = (fields: object) => ({
  aeTitle: 'CT01',
  address: '192.0.2.1',
  activeAssociations: 0,
  ...fields,
});
const refusedAt = (seconds: number) => ({
  lastRefusal: { at: at(seconds), reason: 'busy', message: '' },
});
const status = (facts: object) =>
  deviceStatus({
    generation: 1,
    previous: {},
    delivered: true,
    observed: true,
    now: at(0),
    ...facts,
  });
const ready = ({ conditions }) => conditions.find(({ type }) => type === 'Ready').status;

test.each([
  [undefined, 'NeverSeen'],
  [caller({ lastSeenAt: at(1) }), 'Idle'],
  [caller({ lastSeenAt: at(1), ...refusedAt(2) }), 'Refused'],
  [caller({ lastSeenAt: at(3), ...refusedAt(2) }), 'Idle'],
  [caller({ activeAssociations: 1, ...refusedAt(2) }), 'Connected'],
])('%j is %s', (activity, connection) => {
  expect(status({ activity }).connection).toBe(connection);
});

test('a device stays Ready while others change, but not when it changes itself', () => {
  const previous = status({});
  expect(ready(status({ previous, delivered: false }))).toBe('True');
  expect(ready(status({ previous, delivered: false, generation: 2 }))).toBe('False');
});

test("a busy device's status changes once a minute", () => {
  const seen = (seconds, previous = {}) =>
    status({ previous, now: at(seconds), activity: caller({ lastSeenAt: at(seconds) }) });
  expect(seen(59, seen(0))).toEqual(seen(0));
  expect(seen(60, seen(0)).lastSeen).toBe('2030-01-01T00:01:00Z');
});

test('when the services do not answer, what was known is kept', () => {
  const previous = status({ activity: caller({ lastSeenAt: at(1), activeAssociations: 2 }) });
  expect(status({ previous, observed: false })).toMatchObject({
    connection: 'Unknown',
    lastSeen: previous.lastSeen,
  });
});

test('worklist and archive add up', () => {
  const reports = new Map([
    ['mwl-scp', { replicas: [], devices: [caller({ activeAssociations: 1, lastSeenAt: at(5) })] }],
    [
      'storescp',
      {
        replicas: [],
        devices: [caller({ activeAssociations: 2, lastSeenAt: at(1), ...refusedAt(9) })],
      },
    ],
  ]);
  expect(callersIn(reports).get('CT01')).toMatchObject({
    activeAssociations: 3,
    lastSeenAt: at(5),
    ...refusedAt(9),
  });
});
