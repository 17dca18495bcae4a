/** The Command Field of each request; its response adds `RESPONSE`. PS3.7 annex E.1. */
export const CommandField = {
  store: 0x0001,
  get: 0x0010,
  find: 0x0020,
  move: 0x0021,
  echo: 0x0030,
  nEventReport: 0x0100,
  nGet: 0x0110,
  nSet: 0x0120,
  nAction: 0x0130,
  nCreate: 0x0140,
  nDelete: 0x0150,
} as const;

export type Operation = keyof typeof CommandField;

export const OPERATIONS: readonly Operation[] = [
  'store',
  'get',
  'find',
  'move',
  'echo',
  'nEventReport',
  'nGet',
  'nSet',
  'nAction',
  'nCreate',
  'nDelete',
];

export const CANCEL = 0x0fff;
export const RESPONSE = 0x8000;
export const NO_DATA_SET = 0x0101;
export const Priority = { Medium: 0, High: 1, Low: 2 } as const;

/** Each field's element number in group 0000, its keyword and its VR, in the order of the tags. */
export const FIELDS = [
  ['affectedSopClassUid', 0x0002, 'AffectedSOPClassUID', 'UI'],
  ['requestedSopClassUid', 0x0003, 'RequestedSOPClassUID', 'UI'],
  ['field', 0x0100, 'CommandField', 'US'],
  ['messageId', 0x0110, 'MessageID', 'US'],
  ['respondsTo', 0x0120, 'MessageIDBeingRespondedTo', 'US'],
  ['moveDestination', 0x0600, 'MoveDestination', 'text'],
  ['priority', 0x0700, 'Priority', 'US'],
  ['dataSetType', 0x0800, 'CommandDataSetType', 'US'],
  ['status', 0x0900, 'Status', 'US'],
  ['offendingElements', 0x0901, 'OffendingElement', 'AT'],
  ['errorComment', 0x0902, 'ErrorComment', 'text'],
  ['errorId', 0x0903, 'ErrorID', 'US'],
  ['affectedSopInstanceUid', 0x1000, 'AffectedSOPInstanceUID', 'UI'],
  ['requestedSopInstanceUid', 0x1001, 'RequestedSOPInstanceUID', 'UI'],
  ['eventTypeId', 0x1002, 'EventTypeID', 'US'],
  ['attributeIdentifiers', 0x1005, 'AttributeIdentifierList', 'AT'],
  ['actionTypeId', 0x1008, 'ActionTypeID', 'US'],
  ['remaining', 0x1020, 'NumberOfRemainingSuboperations', 'US'],
  ['completed', 0x1021, 'NumberOfCompletedSuboperations', 'US'],
  ['failed', 0x1022, 'NumberOfFailedSuboperations', 'US'],
  ['warning', 0x1023, 'NumberOfWarningSuboperations', 'US'],
  ['moveOriginatorAeTitle', 0x1030, 'MoveOriginatorApplicationEntityTitle', 'text'],
  ['moveOriginatorMessageId', 0x1031, 'MoveOriginatorMessageID', 'US'],
] as const;

interface ValueTypes {
  UI: string;
  text: string;
  US: number;
  AT: readonly number[];
}

export type Command = {
  [Field in (typeof FIELDS)[number] as Field[0]]?: ValueTypes[Field[3]];
};
