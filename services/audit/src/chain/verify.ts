import { verify, X509Certificate } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { AuditRecorded } from '@gantry/proto';
import { type Database, sql } from '@gantry/runtime';
import { checkpointText, type Link, nextLink, searchColumns } from './link.ts';

export interface VerifyOptions {
  /** The signer's authorities. A checkpoint must be signed under one of them. */
  authorities: readonly X509Certificate[];
  /** A checkpoint that was kept outside the database. */
  anchor?: Link;
  onFault(fault: string): void;
  onProgress?(checked: number, total: number): void;
}

export interface Verdict {
  events: number;
  faults: number;
  /** The last event that a good checkpoint covers. */
  signedThrough?: Link;
}

interface Checkpoint extends Link {
  signed_at: Date;
  signature: Buffer;
  certificate: Buffer;
}

type EventRow = Link & ReturnType<typeof searchColumns> & { payload: Buffer };

const PAGE = 2_000;

/** Walks the chain as it stands at the start; a running site may go on appending. */
export async function verifyChain(database: Database, options: VerifyOptions): Promise<Verdict> {
  const verdict: Verdict = { events: 0, faults: 0 };
  const fault = (text: string) => {
    verdict.faults++;
    options.onFault(text);
  };
  const [ends] = await database.query<Link & { stored: number; signed: number }>(sql`
    SELECT coalesce((SELECT sequence FROM head), -1) AS sequence, (SELECT hash FROM head),
           (SELECT coalesce(max(sequence), 0) FROM events) AS stored,
           (SELECT coalesce(max(sequence), 0) FROM checkpoints) AS signed`);
  if (!ends || ends.sequence < 0) throw new Error('the head of the audit chain has been deleted');

  let previous: Link = { sequence: 0, hash: Buffer.alloc(0) };
  while (previous.sequence < ends.stored) {
    const rows = await database.query<EventRow>(sql`
      SELECT * FROM events WHERE sequence > ${previous.sequence} AND sequence <= ${ends.stored}
      ORDER BY sequence LIMIT ${PAGE}`);
    if (rows.length === 0) break;
    const checkpoints = await database.query<Checkpoint>(sql`
      SELECT * FROM checkpoints WHERE sequence = ANY (${rows.map((row) => row.sequence)})`);
    for (const row of rows) {
      const checkpoint = checkpoints.find(({ sequence }) => sequence === row.sequence);
      const faults = [
        linkFault(previous, row),
        checkpoint && checkpointFault(checkpoint, row, options.authorities),
        differs(options.anchor, row) && `event ${row.sequence} does not match the given checkpoint`,
        differs(ends, row) && `event ${row.sequence} does not match the head of the chain`,
      ].flatMap((text) => text || []);
      faults.forEach(fault);
      previous = { sequence: row.sequence, hash: row.hash };
      if (checkpoint && faults.length === 0) verdict.signedThrough = previous;
    }
    verdict.events += rows.length;
    options.onProgress?.(previous.sequence, ends.stored);
  }

  const expected = Math.max(ends.sequence, ends.signed, options.anchor?.sequence ?? 0);
  if (expected > previous.sequence) {
    fault(`the tail is cut off: ${span(previous.sequence + 1, expected)} missing`);
  }
  if (ends.stored > ends.sequence) {
    fault(`${span(ends.sequence + 1, ends.stored)} past the head of the chain`);
  }
  return verdict;
}

const span = (first: number, last: number) =>
  first === last ? `event ${first} is` : `events ${first} to ${last} are`;

const differs = (expected: Link | undefined, row: Link) =>
  expected?.sequence === row.sequence && !expected.hash.equals(row.hash);

function linkFault(previous: Link, row: EventRow): string | undefined {
  const { sequence, hash, payload, ...columns } = row;
  if (sequence !== previous.sequence + 1) {
    return `${span(previous.sequence + 1, sequence - 1)} missing`;
  }
  if (!nextLink(previous, payload).hash.equals(hash)) {
    return `event ${sequence} was altered or moved: it does not follow from event ${sequence - 1}`;
  }
  try {
    if (isDeepStrictEqual(columns, searchColumns(AuditRecorded.decode(payload)))) return undefined;
  } catch {
    return `event ${sequence} cannot be read`;
  }
  return `event ${sequence} was altered: its search columns differ from its record`;
}

function checkpointFault(
  checkpoint: Checkpoint,
  row: Link,
  authorities: readonly X509Certificate[],
): string | undefined {
  const which = `the checkpoint at event ${checkpoint.sequence}`;
  if (!checkpoint.hash.equals(row.hash)) return `the chain was rewritten before ${which}`;
  try {
    const certificate = new X509Certificate(checkpoint.certificate);
    const trusted = authorities.some(
      (authority) =>
        authority.raw.equals(certificate.raw) || certificate.verify(authority.publicKey),
    );
    if (!trusted) return `${which} was not signed by this site's signer`;
    const text = Buffer.from(checkpointText(checkpoint, checkpoint.signed_at));
    if (verify('sha256', text, certificate.publicKey, checkpoint.signature)) return undefined;
  } catch {
    return `${which} has no readable certificate`;
  }
  return `${which} has a wrong signature`;
}
