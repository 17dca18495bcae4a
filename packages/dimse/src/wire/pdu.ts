/** PS3.8 section 9.3. */
export const PduType = {
  AssociateRequest: 1,
  AssociateAccept: 2,
  AssociateReject: 3,
  Data: 4,
  ReleaseRequest: 5,
  ReleaseResponse: 6,
  Abort: 7,
} as const;

export const PDU_HEADER_LENGTH = 6;
export const PDV_HEADER_LENGTH = 6;

/** The message control header of a fragment: PS3.8 annex E.2. */
export const Control = { Command: 1, Last: 2 } as const;

export const AbortSource = { User: 0, Provider: 2 } as const;

/** The reject, release and abort PDUs: a reserved byte and three of parameters. */
export function shortPdu(type: number, parameters: readonly number[] = [0, 0, 0]): Buffer {
  return Buffer.from([type, 0, 0, 0, 0, 4, 0, ...parameters]);
}

/** What precedes a fragment in a P-DATA-TF PDU of its own. */
export function fragmentHeader(contextId: number, control: number, length: number): Buffer {
  const header = Buffer.allocUnsafe(PDU_HEADER_LENGTH + PDV_HEADER_LENGTH);
  header.writeUInt16BE(PduType.Data << 8, 0);
  header.writeUInt32BE(length + PDV_HEADER_LENGTH, 2);
  header.writeUInt32BE(length + 2, 6);
  header[10] = contextId;
  header[11] = control;
  return header;
}
