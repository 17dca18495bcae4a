import { ProtocolError } from '../errors.ts';
import type { Library } from '../library.ts';
import { type Command, FIELDS } from './command.ts';

const FIELD_BY_ELEMENT = new Map(FIELDS.map((field) => [Number(field[1]), field]));
const MAX_TEXT_LENGTH = 64;
const MAX_US = 0xffff;
const MAX_TEMPLATES = 512;

/** Calls `visit` with a view of each value. A command is always Implicit VR Little Endian. */
function forEachField(
  bytes: Buffer,
  visit: (field: (typeof FIELDS)[number], value: Buffer) => void,
): void {
  for (let offset = 0; offset < bytes.length; ) {
    const start = offset + 8;
    const end = start + (start <= bytes.length ? bytes.readUInt32LE(offset + 4) : 0);
    if (end > bytes.length) {
      throw new ProtocolError(`The element at byte ${offset} overruns the command`);
    }
    const field = FIELD_BY_ELEMENT.get(bytes.readUInt16LE(offset + 2));
    if (field && bytes.readUInt16LE(offset) === 0) visit(field, bytes.subarray(start, end));
    offset = end;
  }
}

export function decodeCommand(bytes: Buffer): Command {
  const command: Command = {};
  forEachField(bytes, (field, value) => {
    if (field[3] === 'US') {
      if (value.length >= 2) command[field[0]] = value.readUInt16LE(0);
    } else if (field[3] === 'AT') {
      command[field[0]] = Array.from(
        { length: value.length >> 2 },
        (_, i) => value.readUInt16LE(i * 4) * 0x10000 + value.readUInt16LE(i * 4 + 2),
      );
    } else command[field[0]] = value.toString('latin1').replaceAll('\0', '').trim();
  });
  return command;
}

const templates = new Map<string, Buffer>();

/**
 * dcmjs-dimse takes 0.35 ms to encode a command, a tenth of a whole C-STORE. So it encodes each
 * shape (the fields present and their lengths) once, and the values are written into a copy.
 */
export function encodeCommand(library: Library, command: Command): Buffer {
  const blank: Record<string, unknown> = {};
  let shape = '';
  for (const [name, element, keyword] of FIELDS) {
    const value = command[name];
    if (value === undefined) continue;
    const length = typeof value === 'number' ? 1 : value.length;
    if (length === 0) continue;
    if (typeof value === 'string') blank[keyword] = '0'.repeat(Math.min(length, MAX_TEXT_LENGTH));
    else blank[keyword] = Array.from({ length }, () => 1);
    shape += `${element}:${length} `;
  }
  let template = templates.get(shape);
  if (!template) {
    if (templates.size >= MAX_TEMPLATES) templates.clear();
    template = new library.Dataset(blank).getDenaturalizedCommandDataset();
    templates.set(shape, template);
  }
  const bytes = Buffer.from(template);
  forEachField(bytes, ([name], slot) => fill(slot, command[name] ?? ''));
  return bytes;
}

function fill(slot: Buffer, value: string | number | readonly number[]): void {
  if (typeof value === 'number') slot.writeUInt16LE(Math.min(value, MAX_US));
  // A command has no character set, and a backslash would make two values.
  else if (typeof value === 'string') slot.write(value.replace(/[^ -[\]-~]/g, '?'), 'latin1');
  else {
    value.forEach((tag, index) => {
      slot.writeUInt16LE(tag >>> 16, index * 4);
      slot.writeUInt16LE(tag & 0xffff, index * 4 + 2);
    });
  }
}
