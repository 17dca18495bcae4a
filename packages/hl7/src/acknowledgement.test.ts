import { expect, test } from 'vitest';
import { ErrorCode, formatAck, Hl7Error, parseMessage } from './index.ts';

const error = new Hl7Error(ErrorCode.RequiredField, 'PID-3 is a|b', {
  segment: 'PID',
  sequence: 1,
  field: 3,
});

function answer(version: string) {
  const request = parseMessage(
    `MSH|^~\\&|RIS^1.2^ISO|HERE|PACS|THERE|20260301||ADT^A01|C\\T\\1|T|${version}`,
  );
  const [header, ...rest] = formatAck(request, { code: 'AE', error }).split('\r');
  return [
    header.replace(/\|\d{14}\+0000\|/, '|TIME|').replace(/\|[0-9A-F]{20}\|/, '|ID|'),
    ...rest,
  ];
}

test.each(['2.5', '2.5.1', '2.8.2'])(
  'an ACK of v%s mirrors the header and has ERR-2, -3, -4 and -8',
  (version) => {
    expect(answer(version)).toEqual([
      `MSH|^~\\&|PACS|THERE|RIS^1.2^ISO|HERE|TIME||ACK^A01^ACK|ID|T|${version}`,
      'MSA|AE|C\\T\\1|PID-3 is a\\F\\b',
      'ERR||PID^1^3|101^Required field missing^HL70357|E||||PID-3 is a\\F\\b',
      '',
    ]);
  },
);

test.each([
  ['2.3', 'ACK^A01'],
  ['2.4', 'ACK^A01^ACK'],
])('an ACK of v%s is %s and has ERR-1', (version, type) => {
  const [header, , err] = answer(version);
  expect(header).toContain(`|${type}|`);
  expect(err).toBe('ERR|PID^1^3^101&Required field missing&HL70357');
});
