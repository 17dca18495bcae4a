import { ProtocolError } from '../errors.ts';

const FIXED_FIELDS_END = 74;
const ItemType = { ApplicationContext: 0x10, PresentationContext: 0x20 } as const;

export interface CheckedRequest {
  /** The same PDU with its presentation contexts by ascending ID, and user information last. */
  pdu: Buffer;
  protocolVersion: number;
  applicationContext: string;
}

/**
 * Checks the framing of an A-ASSOCIATE-RQ and reads the two fields that dcmjs-dimse skips. The
 * items are put in order because it renumbers a context whose ID is below an earlier one.
 */
export function checkRequest(pdu: Buffer): CheckedRequest {
  if (pdu.length < FIXED_FIELDS_END) {
    throw new ProtocolError(`The association request has only ${pdu.length} bytes`);
  }
  const items = splitItems(pdu);
  const ids = items.filter((item) => item[0] === ItemType.PresentationContext).map(contextId);
  if (new Set(ids).size < ids.length || ids.some((id) => id % 2 === 0)) {
    throw new ProtocolError('Presentation context IDs must be odd and distinct');
  }
  const name = items.find((item) => item[0] === ItemType.ApplicationContext);
  const rank = (item: Buffer) => item.readUInt8(0) * 256 + contextId(item);
  items.sort((a, b) => rank(a) - rank(b));
  return {
    pdu: Buffer.concat([pdu.subarray(0, FIXED_FIELDS_END), ...items]),
    protocolVersion: pdu.readUInt16BE(6),
    applicationContext: name?.toString('latin1', 4).replaceAll('\0', '').trim() ?? '',
  };
}

function contextId(item: Buffer): number {
  return item[4] ?? 0;
}

function splitItems(pdu: Buffer): Buffer[] {
  const items: Buffer[] = [];
  for (let offset = FIXED_FIELDS_END; offset < pdu.length; ) {
    const end = offset + 4 + (offset + 4 <= pdu.length ? pdu.readUInt16BE(offset + 2) : 0);
    if (end > pdu.length) {
      throw new ProtocolError(`The item at byte ${offset} overruns the association request`);
    }
    items.push(pdu.subarray(offset, end));
    offset = end;
  }
  return items;
}
