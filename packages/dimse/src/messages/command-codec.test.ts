import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ProtocolError } from '../errors.ts';
import { loadLibrary } from '../library.ts';
import { FIELDS } from './command.ts';
import { decodeCommand, encodeCommand } from './command-codec.ts';

const library = await loadLibrary();
const values = {
  UI: fc.stringMatching(/^[1-9][0-9.]{0,63}$/),
  text: fc.stringMatching(/^[A-Z][A-Z0-9_]{0,15}$/),
  US: fc.nat(0xffff),
  AT: fc.array(fc.integer({ min: 0x0008_0001, max: 0x7fe0_0010 }), { minLength: 1, maxLength: 3 }),
};
const commands = fc.record(Object.fromEntries(FIELDS.map(([name, , , vr]) => [name, values[vr]])), {
  requiredKeys: ['field'],
});

test('a command from a template has the bytes that dcmjs-dimse gives it, and is read back', () => {
  fc.assert(
    fc.property(commands, (command) => {
      const given = FIELDS.filter(([name]) => name in command);
      const elements = Object.fromEntries(
        given.map(([name, , keyword]) => [keyword, command[name]]),
      );
      const bytes = encodeCommand(library, command);
      expect(bytes).toEqual(new library.Dataset(elements).getDenaturalizedCommandDataset());
      expect(decodeCommand(bytes)).toEqual({ ...command });
    }),
  );
});

test('an Error Comment is cut to 64 ASCII characters, and a count to 65535', () => {
  const command = { errorComment: `Müller\\${'x'.repeat(80)}`, completed: 70_000 };
  expect(decodeCommand(encodeCommand(library, command))).toEqual({
    errorComment: `M?ller?${'x'.repeat(57)}`,
    completed: 65_535,
  });
});

test('any bytes are decoded, or refused with a ProtocolError and no other', () => {
  fc.assert(
    fc.property(commands, fc.nat(), fc.nat(255), (command, at, byte) => {
      const bytes = encodeCommand(library, command);
      bytes[at % bytes.length] = byte;
      try {
        decodeCommand(bytes.subarray(0, bytes.length - (byte % 3)));
      } catch (error) {
        expect(error).toBeInstanceOf(ProtocolError);
      }
    }),
  );
});
