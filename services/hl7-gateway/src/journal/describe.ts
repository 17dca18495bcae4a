import { Hl7Error, type Message, parseMessage, readAck, type Segment } from '@gantry/hl7';
import { segmentDefinition } from '@gantry/hl7/dictionary';
import type { Summary } from './search.ts';

/** A document within a field is for the raw form. */
const MAX_SHOWN_CHARACTERS = 10_000;

export function termValues({ terms }: Summary, kind: string): string[] {
  return terms
    .filter((term) => term.startsWith(`${kind}:`))
    .map((term) => term.slice(kind.length + 1));
}

export function summaryOf(row: Summary) {
  const { position: _position, terms: _terms, acks, ...facts } = row;
  return {
    ...facts,
    ackCodes: acks.map((ack) => readAck(parseMessage(ack)).code),
    patientIds: termValues(row, 'patient'),
    accessions: termValues(row, 'accession'),
  };
}

function describeSegment(segment: Segment) {
  const definition = segmentDefinition(segment.name);
  const fields = segment.fields.flatMap((value, number) => {
    if (number === 0 || value === '') return [];
    return {
      path: `${segment.name}-${number}`,
      name: definition?.fields[number - 1]?.[0] ?? '',
      value: value.slice(0, MAX_SHOWN_CHARACTERS),
      ...(value.length > MAX_SHOWN_CHARACTERS && { truncated: true }),
    };
  });
  return { id: segment.name, sequence: segment.sequence, name: definition?.name ?? '', fields };
}

export function readBack({
  raw,
  encoding,
}: {
  raw: Buffer;
  encoding: string;
}): Message | undefined {
  try {
    return parseMessage(raw, { characterSet: encoding, overrideCharacterSet: true });
  } catch (error) {
    if (error instanceof Hl7Error) return undefined;
    throw error;
  }
}

/** A message with its fields named. What was no message has only its text. */
export function detailOf(row: Summary & { raw: Buffer }) {
  const { raw, ...summary } = row;
  const message = readBack(row);
  return {
    ...summaryOf(summary),
    text: (message && !message.fault ? message.toString() : raw.toString()).slice(0, 1_000_000),
    segments: message?.segments.map(describeSegment) ?? [],
    acks: row.acks.map((text) => ({
      text,
      segments: parseMessage(text).segments.map(describeSegment),
    })),
  };
}
