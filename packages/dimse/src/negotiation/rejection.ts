import { AssociationError } from '../errors.ts';

/** The result, source and reason of an A-ASSOCIATE-RJ: PS3.8 table 9-21. */
export interface Rejection {
  result: number;
  source: number;
  reason: number;
  text: string;
}

const PERMANENT = 1;
const TRANSIENT = 2;

function rejection(result: number, source: number, reason: number, text: string): Rejection {
  return { result, source, reason, text };
}

export const Reject = {
  NoReason: rejection(PERMANENT, 1, 1, 'no reason given'),
  ApplicationContextNotSupported: rejection(PERMANENT, 1, 2, 'application context not supported'),
  CallingAeTitleNotRecognized: rejection(PERMANENT, 1, 3, 'calling AE title not recognized'),
  CalledAeTitleNotRecognized: rejection(PERMANENT, 1, 7, 'called AE title not recognized'),
  ProtocolVersionNotSupported: rejection(PERMANENT, 2, 2, 'protocol version not supported'),
  TemporaryCongestion: rejection(TRANSIENT, 3, 1, 'temporary congestion'),
  LocalLimitExceeded: rejection(TRANSIENT, 3, 2, 'local limit exceeded'),
} as const;

export function readRejection(pdu: Buffer): Rejection {
  const source = pdu.readUInt8(8);
  const reason = pdu.readUInt8(9);
  const known = Object.values(Reject).find((it) => it.source === source && it.reason === reason);
  const text = known?.text ?? `source ${source}, reason ${reason}`;
  return rejection(pdu.readUInt8(7), source, reason, text);
}

export class AssociationRejectedError extends AssociationError {
  override name = 'AssociationRejectedError';
  readonly rejection: Rejection;
  readonly transient: boolean;

  constructor(rejection: Rejection) {
    const transient = rejection.result === TRANSIENT;
    const how = transient ? 'for now' : 'permanently';
    super({ end: 'rejected', detail: `The association was rejected ${how}: ${rejection.text}` });
    this.rejection = rejection;
    this.transient = transient;
  }
}
