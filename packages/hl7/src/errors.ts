/** HL7 table 0357, message error condition codes. */
export const errorConditions = {
  100: 'Segment sequence error',
  101: 'Required field missing',
  102: 'Data type error',
  103: 'Table value not found',
  200: 'Unsupported message type',
  201: 'Unsupported event code',
  203: 'Unsupported version id',
  204: 'Unknown key identifier',
  205: 'Duplicate key identifier',
  207: 'Application internal error',
} as const;

export type ErrorCode = keyof typeof errorConditions;

export const ErrorCode = {
  SegmentSequence: 100,
  RequiredField: 101,
  DataType: 102,
  TableValue: 103,
  UnsupportedType: 200,
  UnsupportedEvent: 201,
  UnsupportedVersion: 203,
  UnknownKey: 204,
  DuplicateKey: 205,
  Internal: 207,
} as const satisfies Record<string, ErrorCode>;

export interface Location {
  segment: string;
  /** Counts the segments of this name, from 1. */
  sequence: number;
  field?: number;
  component?: number;
  subcomponent?: number;
}

/** `PID-3` or `ORC-7.4`. */
export function formatLocation({ segment, field, component, subcomponent }: Location): string {
  return field
    ? `${segment}-${[field, component, subcomponent].filter(Boolean).join('.')}`
    : segment;
}

/** A fault in a message. Its text goes into the ACK and the logs, so it quotes no patient data. */
export class Hl7Error extends Error {
  override readonly name = 'Hl7Error';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly location?: Location,
  ) {
    super(message);
  }
}
