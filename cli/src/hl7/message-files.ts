import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { splitBatch } from '@gantry/hl7';

export interface SavedMessage {
  /** The file, and which of its messages this is if it has several. */
  place: string;
  bytes: Buffer;
}

const reasons: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a directory',
  EACCES: 'permission denied',
};

/** The messages of a file, or of standard input for `-`, without batch envelope or MLLP markers. */
export async function readMessages(path: string): Promise<SavedMessage[]> {
  const content = await (path === '-' ? buffer(process.stdin) : readFile(path)).catch((cause) => {
    throw new Error(`cannot read ${path}: ${reasons[cause.code] ?? cause.message}`, { cause });
  });
  const { messages, declaredCount = messages.length } = splitBatch(content);
  if (messages.length === 0) throw new Error(`${path} holds no HL7 message`);
  if (declaredCount !== messages.length) {
    console.error(
      `${path}: BTS-1 counts ${declaredCount} messages, but there are ${messages.length}`,
    );
  }
  return messages.map((bytes, index) => ({
    place: messages.length > 1 ? `${path} #${index + 1}` : path,
    bytes,
  }));
}

/** What a peer wrote must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\r\n?|\n/g, '⏎').replace(/\p{Cc}/gu, '\ufffd');
}
