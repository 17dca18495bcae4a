import { ErrorCode, Hl7Error } from '../errors.ts';
import { type CharacterSetOptions, decodeEscapedBytes, decodeMessage } from '../text/decode.ts';
import { encodingCharacters, readDelimiters, standardDelimiters } from './delimiters.ts';
import { Message, notHl7, Segment } from './message.ts';

export const MAX_SEGMENTS = 100_000;

const standardEncoding = encodingCharacters(standardDelimiters);
const segmentName = /^([A-Z][A-Z\d]{2}|Z\w{1,15})$/;
/** Segments whose text may run over several lines. */
const freeText = ['OBX', 'NTE'];

/** Cuts spaces and control characters from both ends. */
function trimFiller(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && (text.charAt(start) <= ' ' || text[start] === '\ufeff')) start++;
  while (end > start && text.charAt(end - 1) <= ' ') end--;
  return text.slice(start, end);
}

/** Names that are taken for a segment's even after a lone LF. */
const familiar =
  /^(EVN|PID|PD1|PV[12]|MRG|NK1|AL1|DG1|IN[12]|GT1|ORC|OB[RX]|TQ1|NTE|ADD|TXA|IPC|RX[OER]|SCH|RGS|AI[SGLP]|FT1|MF[IE]|Z\w\w)$/;

const startsSegment = (line: string, separator: string) =>
  line[3] === separator && familiar.test(line.slice(0, 3));

/**
 * Where segments end in CR, a lone LF is text. MSH holds no text, so its ending tells. An edited
 * file may mix endings: there a lone LF before a familiar name ends a segment, except in a
 * segment for text where MSH ends as the standard says.
 */
function splitLines(text: string, separator: string): string[] {
  const ending = /\r\n?|\n/.exec(text)?.[0];
  if (ending === '\n') return text.split(/\r*\n\r?|\r/);
  return text.split(/\r\n*/).flatMap((line) => {
    const lines: string[] = [];
    let inText = false;
    for (const piece of line.split('\n')) {
      if (lines.length > 0 && (inText || !startsSegment(piece, separator))) {
        lines[lines.length - 1] += `\n${piece}`;
      } else {
        lines.push(piece);
        inText = ending === '\r' && freeText.includes(piece.slice(0, 3));
      }
    }
    return lines;
  });
}

function fragment(segment: string): Hl7Error {
  const text = `${segment} continues the message in another one: send it whole`;
  return new Hl7Error(ErrorCode.SegmentSequence, text, { segment, sequence: 1 });
}

function joinSegments(lines: string[], separator: string) {
  const raws: string[] = [];
  let fault: Hl7Error | undefined;
  let last = '';
  let blank = '';
  for (const [index, line] of lines.entries()) {
    const trimmed = line.trimStart();
    const end = trimmed.indexOf(separator);
    const name = end < 0 ? trimmed.trimEnd() : trimmed.slice(0, end);
    if (trimmed === '') {
      blank += '\n';
      continue;
    }
    if (name === 'ADD' && end >= 0 && trimmed.length > 4) {
      // HL7 2.10.2.1. After a header with a continuation pointer, it goes on from another message.
      if (last === 'MSH' && raws[0]?.split(separator)[13]) fault ??= fragment('ADD');
      else raws[raws.length - 1] += trimmed.slice(4);
    } else if (segmentName.test(name) && (end >= 0 || !freeText.includes(last))) {
      raws.push(end < 0 ? name : trimmed);
      last = name;
      if (name === 'DSC' && trimmed.split(separator)[1]?.trim()) fault ??= fragment(name);
    } else if (freeText.includes(last)) {
      raws[raws.length - 1] += `${blank}\n${line}`;
    } else {
      const text = `Line ${index + 1}, after ${last}, is not a segment: was a long line wrapped?`;
      fault ??= new Hl7Error(ErrorCode.SegmentSequence, text);
    }
    blank = '';
    if (raws.length > MAX_SEGMENTS) {
      const text = `The message has more than the limit of ${MAX_SEGMENTS} segments`;
      return { raws: raws.slice(0, 1), fault: new Hl7Error(ErrorCode.SegmentSequence, text) };
    }
  }
  if (raws.at(-1) === 'ADD') fault ??= fragment('ADD');
  return { raws, fault };
}

function swallowsSegment({ raw }: Segment, separator: string): boolean {
  return (
    raw.includes('\n') &&
    raw
      .split('\n')
      .slice(1)
      .some((line) => startsSegment(line, separator))
  );
}

/**
 * Reads one ER7 message. Throws `Hl7Error` if there is no readable header; a fault further on is
 * left in `fault`, so that the message can still be answered.
 */
export function parseMessage(input: Buffer | string, options: CharacterSetOptions = {}): Message {
  const decoded =
    typeof input === 'string'
      ? { text: input, encoding: 'UTF-8', warnings: [] }
      : decodeMessage(input, options);
  // An MLLP marker within a message would end the frame that echoes or forwards it.
  const text = trimFiller(decoded.text).replaceAll('\x1c', ' ').replaceAll('\v', ' ');
  if (!/^(MSH|BHS|FHS)/.test(text)) throw notHl7();
  const delimiters = readDelimiters(text);
  const syntax = {
    delimiters,
    decodeBytes: (bytes: Buffer) => decodeEscapedBytes(bytes, decoded.encoding),
  };
  const { raws, fault } = joinSegments(splitLines(text, delimiters.field), delimiters.field);
  const counts = new Map<string, number>();
  const segments = raws.map((raw) => {
    const name = raw.split(delimiters.field, 1)[0] ?? '';
    const sequence = (counts.get(name) ?? 0) + 1;
    counts.set(name, sequence);
    return new Segment(raw, sequence, syntax);
  });
  const doubtful = segments.find((segment) => swallowsSegment(segment, delimiters.field));
  const doubts = doubtful
    ? [`A lone LF in ${doubtful.name} was read as text, with the segment that follows it`]
    : [];
  return new Message(segments, syntax, decoded.encoding, [...decoded.warnings, ...doubts], fault);
}

/**
 * The header of bytes that `parseMessage` refuses, read as if it had the usual delimiters, so that
 * the refusal can echo MSH-10. Undefined if they hold none.
 */
export function salvageHeader(input: Buffer): Message | undefined {
  const start = input.toString('latin1', 0, 4096);
  const [, separator, rest = ''] = /MSH([^\w\s])([^\r\n]*)/i.exec(start) ?? [];
  if (!separator || standardEncoding.includes(separator)) return undefined;
  const fields = rest.split(separator).slice(1).join(separator);
  return parseMessage(
    Buffer.from(`MSH${separator}${standardEncoding}${separator}${fields}`, 'latin1'),
  );
}
