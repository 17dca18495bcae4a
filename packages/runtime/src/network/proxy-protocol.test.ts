import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseProxyHeader } from './proxy-protocol.ts';

const V2 = '0d0a0d0a000d0a515549540a';
const headers = [
  [Buffer.from('PROXY TCP4 192.0.2.1 192.0.2.2 5000 104\r\n'), '192.0.2.1'],
  [Buffer.from('PROXY TCP6 2001:db8::1 2001:db8::2 5000 104\r\n'), '2001:db8::1'],
  [Buffer.from('PROXY UNKNOWN\r\n'), undefined],
  [Buffer.from(`${V2}2111000cc0000201c000020213880068`, 'hex'), '192.0.2.1'],
  [
    Buffer.from(`${V2}21210024${'20010db8'.padEnd(31, '0')}1${'0'.repeat(40)}`, 'hex'),
    '2001:db8::1',
  ],
  [Buffer.from(`${V2}20000000`, 'hex'), undefined],
] as const;

test.each(headers)('header %# is read only once whole, whatever follows it', (header, address) => {
  for (let length = 1; length < header.length; length++) {
    expect(parseProxyHeader(header.subarray(0, length))).toBeUndefined();
  }
  fc.assert(
    fc.property(fc.uint8Array(), (rest) => {
      const parsed = parseProxyHeader(Buffer.concat([header, rest]));
      expect(parsed).toEqual({ length: header.length, address });
    }),
  );
});

test('anything else is refused with the reason', () => {
  expect(() => parseProxyHeader(Buffer.from('\x0bMSH|'))).toThrow('has no PROXY header');
  expect(() => parseProxyHeader(Buffer.from('PROXY TCP4 x y 1 2\r\n'))).toThrow('source address');
  expect(() => parseProxyHeader(Buffer.from('PROXY '.padEnd(200)))).toThrow('longer than 107');
});
