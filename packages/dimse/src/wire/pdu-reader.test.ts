import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ProtocolError } from '../errors.ts';
import { pdu, pdv, u32 } from '../testing/scripted-peer.ts';
import { PduReader } from './pdu-reader.ts';

const bytes = (minLength = 0) => fc.uint8Array({ minLength, maxLength: 40 }).map(Buffer.from);
const fragments = fc.array(fc.tuple(fc.nat(255), fc.nat(3), bytes()), { maxLength: 4 });
const anyPdu = fc.oneof(
  fc.record({ type: fc.constantFrom(1, 2, 3, 5, 6, 7), body: bytes(4) }),
  fc.record({ fragments }),
);

const encode = (one) =>
  one.fragments ? pdu(4, ...one.fragments.map((it) => pdv(...it))) : pdu(one.type, one.body);

/** One token for each byte and each end, so that the result does not depend on the chunks. */
function tokens(contextId, command, last, value) {
  const kind = `${contextId} ${command}`;
  return [...[...value].map((byte) => `${kind} ${byte}`), ...(last ? [`${kind} end`] : [])];
}

function read(stream, sizes) {
  const seen = [];
  const reader = new PduReader({
    control: (_type, whole) => seen.push(whole.toString('hex')),
    fragment: (it) => seen.push(...tokens(it.contextId, it.command, it.last, it.bytes)),
  });
  for (let at = 0, turn = 0; at < stream.length; turn++) {
    const size = sizes[turn % sizes.length];
    reader.push(stream.subarray(at, at + size));
    at += size;
  }
  return seen;
}

const chunkSizes = fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1 });

test('any PDUs are read the same wherever the stream is cut', () => {
  fc.assert(
    fc.property(fc.array(anyPdu), chunkSizes, (pdus, sizes) => {
      const expected = pdus.flatMap((one) =>
        one.fragments
          ? one.fragments.flatMap(([id, control, value]) =>
              tokens(id, control % 2 === 1, control >= 2, value),
            )
          : [encode(one).toString('hex')],
      );
      expect(read(Buffer.concat(pdus.map(encode)), sizes)).toEqual(expected);
    }),
  );
});

test('a damaged stream is read, or refused with a ProtocolError and no other', () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(fc.array(anyPdu, { minLength: 1 }), damage, chunkSizes, (pdus, edits, sizes) => {
      const stream = Buffer.concat(pdus.map(encode));
      for (const [at, byte] of edits) stream[at % stream.length] = byte;
      try {
        read(stream, sizes);
      } catch (error) {
        expect(error).toBeInstanceOf(ProtocolError);
      }
    }),
    { numRuns: 500 },
  );
});

test('pixel data is passed on as a view, before its PDU is whole', () => {
  const chunk = pdu(4, pdv(1, 2, Buffer.alloc(100_000))).subarray(0, 50_000);
  const seen = [];
  new PduReader({ control() {}, fragment: (it) => seen.push(it) }).push(chunk);
  expect(seen).toHaveLength(1);
  expect(seen[0].last).toBe(false);
  expect(seen[0].bytes.buffer).toBe(chunk.buffer);
});

test.each([
  [Buffer.concat([Buffer.of(1, 0), u32(2 ** 21)]), 'exceeds the limit of 1048576 bytes'],
  [Buffer.concat([Buffer.of(4, 0), u32(2 ** 32 - 1)]), 'exceeds the limit of 67108864 bytes'],
  [pdu(4, u32(100), Buffer.alloc(4)), 'does not fit its PDU'],
  [Buffer.from('G'), 'not DICOM'],
  [Buffer.of(0x16), 'looks like TLS'],
])('%j is refused at once: %s', (stream, message) => {
  expect(() => read(stream, [100])).toThrow(message);
});
