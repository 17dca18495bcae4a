import { parseMessage } from '@gantry/hl7';
import { hospitalSiteSpec } from '@gantry/site';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../../test/support/random.ts';
import { message } from '../testing/messages.ts';
import { hospital, jane, orm } from '../testing/people.ts';
import { rewrite } from './rewrite.ts';

const parsed = (rules: object[]) =>
  hospitalSiteSpec.parse({ hl7: { senders: [{ name: 'ris', rules }] } }).hl7.senders[0].rules;
const run = (segments: string[], ...rules: object[]) =>
  rewrite(parseMessage(message('ORM^O01', segments)), parsed(rules));
const after = (...given: Parameters<typeof run>) =>
  run(...given)
    .message.segments.slice(1)
    .map(({ raw }) => raw);

test.each([
  [
    { action: 'Set', field: 'PID-3.4', value: 'WEST', when: [{ field: 'PID-3.4', matches: '' }] },
    ['PID|||1~2^^^EAST'],
    ['PID|||1^^^WEST~2^^^EAST'],
  ],
  [{ action: 'Set', field: 'OBR-4', value: 'A^B|C' }, ['OBR|1'], ['OBR|1|||A^B\\F\\C']],
  [
    { action: 'Copy', field: 'OBR-4', from: 'ORC-2' },
    ['ORC|NW|1^X', 'OBR|1', 'ORC|NW|2', 'OBR|2'],
    ['ORC|NW|1^X', 'OBR|1|||1^X', 'ORC|NW|2', 'OBR|2|||2'],
  ],
  [
    { action: 'LookUp', field: 'PID-2', table: [{ from: 'W', to: 'F' }] },
    ['PID||W~M'],
    ['PID||F~M'],
  ],
  [
    { action: 'DropSegment', segment: 'OBX', when: [{ field: 'OBX-2', matches: 'T?', not: true }] },
    ['OBX|1|TX', 'OBX|2|ED'],
    ['OBX|1|TX'],
  ],
])('%j', (rule, before, expected) => {
  expect(after(before, rule)).toEqual(expected);
});

test('a rule sees what the rules before it did, and a dropped message names its rule', () => {
  const drop = { action: 'DropMessage', when: [{ field: 'OBR-24', matches: 'LAB*' }] };
  expect(run(['OBR|1'], drop).droppedBy).toBeUndefined();
  expect(run(['OBR|1'], { action: 'Set', field: 'OBR-24', value: 'LAB1' }, drop)).toMatchObject({
    droppedBy: 2,
    effects: [{ rule: 1, target: 'OBR-24', before: '', after: 'LAB1' }, { rule: 2 }],
  });
});

test("a sender's rules reach the worklist", async () => {
  const feed = hospital(
    {},
    {
      rules: [
        { action: 'LookUp', field: 'OBR-24', table: [{ from: 'NMR', to: 'MR' }] },
        { action: 'Set', field: 'PID-3.4', value: 'WEST' },
      ],
    },
  );
  await feed.send(orm(jane(), 'NW|O1', { 24: 'NMR' }));
  expect(feed.orders()).toMatchObject([
    { patient: { identity: { issuer: 'WEST' } }, steps: [{ modality: 'MR' }] },
  ]);
});

test.each([
  [{ action: 'Set', field: 'PID-3' }, /Set takes field and value/],
  [{ action: 'Set', field: 'MSH-2', value: 'x' }, /delimiters/],
  [{ action: 'Copy', field: 'PID 3', from: 'PID-2' }, /such as PID-3/],
])('%j is refused', (rule, error) => {
  expect(() => parsed([rule])).toThrow(error);
});

test('any text that is set reads back, and no other field changes', () => {
  const random = seededRandom();
  const below = (limit: number) => Math.floor(random() * limit);
  for (let round = 0; round < 300; round++) {
    const value = `x${Array.from({ length: below(8) }, () => 'aé|\\ #F'[below(7)]).join('')}x`;
    const field = `ZZZ-${1 + below(5)}.${1 + below(3)}.${1 + below(2)}`;
    const { message: changed } = run(['ZZZ|a^b&c|d||e&f^g', 'NTE|1'], {
      action: 'Set',
      field,
      value,
    });
    const again = parseMessage(changed.segments.map(({ raw }) => raw).join('\r'));
    const others = Object.entries({
      'ZZZ-1.1.1': 'a',
      'ZZZ-1.2.2': 'c',
      'ZZZ-2.1.1': 'd',
      'ZZZ-4.1.2': 'f',
      'ZZZ-4.2.1': 'g',
      'NTE-1': '1',
      [field]: value,
    });
    expect(others.map(([path]) => [path, again.get(path)])).toEqual(others);
  }
});
