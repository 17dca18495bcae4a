import { isUtf8 } from 'node:buffer';
import { type Vr, vrInfo } from '../dictionary/vr.ts';
import {
  ascii,
  bytesOfCode,
  type GraphicSet,
  registrations,
  westernEuropean,
} from './code-tables.ts';

const ESC = 0x1b;
const everySet = [...new Set([...registrations.values()].flat())];

/** Turns the characters of one value into bytes. */
export interface Encoder {
  /** Appends the character, or returns false if the character set lacks it. */
  add(character: string): boolean;
  finish(): Buffer;
}

export interface Repertoire {
  readonly g0: GraphicSet;
  readonly g1: GraphicSet | undefined;
  /** Every set that the encoder may use. */
  readonly sets: readonly GraphicSet[];
}

/** Before these, the initial sets are active again (PS3.5 section 6.1.2.5.3). */
function resetsSets(code: number, vr: Vr): boolean {
  if (code < 0x20) return true;
  if (code === 0x5c) return !vrInfo[vr].singleValued;
  return vr === 'PN' && (code === 0x5e || code === 0x3d);
}

function designatedAt(bytes: Buffer, at: number): GraphicSet | undefined {
  const following = bytes.toString('latin1', at + 1, at + 4);
  return everySet.find((set) => following.startsWith(set.escape));
}

/** Devices that declare nothing send UTF-8 or Latin-1; Latin-1 text is hardly ever valid UTF-8. */
function decodeUndeclared(bytes: Buffer): string {
  return isUtf8(bytes) ? bytes.toString() : westernEuropean.decode(bytes);
}

export function decodeIso2022(bytes: Buffer, vr: Vr, initial: Repertoire): string {
  let { g0, g1 } = initial;
  let text = '';
  let at = 0;
  const runWhile = (test: (byte: number) => boolean) => {
    const start = at;
    while (at < bytes.length && test(bytes.readUInt8(at))) at++;
    return bytes.subarray(start, at);
  };
  while (at < bytes.length) {
    const byte = bytes.readUInt8(at);
    const designated = byte === ESC ? designatedAt(bytes, at) : undefined;
    if (designated) {
      if (designated.register === 0) g0 = designated;
      else g1 = designated;
      at += 1 + designated.escape.length;
    } else if (byte >= 0x80) {
      const run = runWhile((next) => next >= 0x80);
      // Some senders leave out the escape sequence of their only G1 set.
      const set = g1 ?? initial.sets.find(({ register }) => register === 1);
      text += set ? set.decode(run) : decodeUndeclared(run);
    } else if (g0.width === 2 && byte > 0x20) {
      text += g0.decode(runWhile((next) => next > 0x20 && next < 0x80));
    } else {
      if (resetsSets(byte, vr)) ({ g0, g1 } = initial);
      text += String.fromCharCode(byte);
      at++;
    }
  }
  return text;
}

export function iso2022Encoder(vr: Vr, initial: Repertoire): Encoder {
  const bytes: number[] = [];
  let { g0, g1 } = initial;
  const designate = (set: GraphicSet) => {
    if (set === g0 || set === g1) return;
    bytes.push(ESC, ...Buffer.from(set.escape, 'latin1'));
    if (set.register === 0) g0 = set;
    else g1 = set;
  };
  const reset = () => {
    designate(initial.g0);
    if (initial.g1) designate(initial.g1);
    g1 = initial.g1;
  };
  return {
    add(character) {
      const point = character.charCodeAt(0);
      if (point === ESC) return false;
      if (point < 0x80) {
        if (resetsSets(point, vr)) reset();
        else designate(initial.g0);
        bytes.push(point);
        return true;
      }
      for (const set of [g0, g1 ?? ascii, ...initial.sets]) {
        const code = set.codeOf(character);
        if (code === undefined) continue;
        designate(set);
        bytes.push(...bytesOfCode(code));
        return true;
      }
      return false;
    },
    finish() {
      reset();
      return Buffer.from(bytes);
    },
  };
}
