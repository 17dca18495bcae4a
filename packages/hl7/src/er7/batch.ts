import { fromUtf16 } from '../text/decode.ts';

export interface Batch {
  /** The bytes of each message, and of whatever else stands where a message should. */
  messages: Buffer[];
  /** The FHS and BHS segments, if the messages came in an envelope. */
  headers: Buffer[];
  /** The sum of BTS-1, where every batch states it. */
  declaredCount: number | undefined;
}

// Matched on bytes: in none of the supported encodings is CR or LF part of another character.
const boundary =
  // biome-ignore lint/suspicious/noControlCharactersInRegex: MLLP markers, as captures keep them
  /(?<=^|[\r\n\x0b\x1c])[ \t]{0,16}(?:\xef\xbb\xbf)?(?:(MSH|BHS|FHS)([^\w\s])[^\w\s]{1,5}\2|(BTS|FTS)(?:[^\w\s](\d*)|(?=[\r\n]|$)))/g;

function trimmed(bytes: Buffer): Buffer {
  const isContent = (byte: number) => byte > 0x20;
  // ESC starts an ISO 2022 sequence, and comes only inside a message.
  const start = bytes.findIndex(isContent);
  return start < 0 ? Buffer.alloc(0) : bytes.subarray(start, bytes.findLastIndex(isContent) + 1);
}

/** Splits a frame or a file into its messages, with or without a batch envelope. */
export function splitBatch(input: Buffer): Batch {
  const bytes = fromUtf16(input) ?? input;
  const batch: Batch = { messages: [], headers: [], declaredCount: undefined };
  const matches = [...bytes.toString('latin1').matchAll(boundary)];
  const enveloped = matches.some((match) => match[1] === 'BHS' || match[1] === 'FHS');
  const starts = matches.filter((match) => enveloped || match[1]);
  const before = trimmed(bytes.subarray(0, starts[0]?.index));
  if (before.length > 0 && !before.equals(Buffer.from('\ufeff'))) batch.messages.push(before);
  const counts: number[] = [];
  for (const [index, match] of starts.entries()) {
    const piece = trimmed(bytes.subarray(match.index, starts[index + 1]?.index));
    if (match[1] === 'MSH') batch.messages.push(piece);
    else if (match[1]) batch.headers.push(piece);
    else if (match[3] === 'BTS') counts.push(Number.parseInt(match[4] ?? '', 10));
  }
  if (counts.length > 0 && counts.every(Number.isInteger)) {
    batch.declaredCount = counts.reduce((sum, count) => sum + count);
  }
  return batch;
}
