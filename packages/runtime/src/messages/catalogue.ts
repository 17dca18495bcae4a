import {
  AuditRecorded,
  ConsentChanged,
  FeedResourceChanged,
  OrderChanged,
  OrderProgressed,
  PatientChanged,
  PerformedStepChanged,
  ReportStored,
  SeriesStored,
} from '@gantry/proto';

const messages = {
  AuditRecorded,
  ConsentChanged,
  FeedResourceChanged,
  OrderChanged,
  OrderProgressed,
  PatientChanged,
  PerformedStepChanged,
  ReportStored,
  SeriesStored,
};

export type EventType = keyof typeof messages;
export type EventPayloads = { [Type in EventType]: ReturnType<(typeof messages)[Type]['decode']> };

interface Codec<Payload> {
  fromPartial(payload: Payload): Payload;
  encode(payload: Payload): { finish(): Uint8Array };
  decode(bytes: Uint8Array): Payload;
}

export const codecs: { [Type in EventType]: Codec<EventPayloads[Type]> } = messages;

/** `OrderChanged` is `order-changed` in the names of topics and spans. */
export function topicOf(type: string): string {
  return type.replaceAll(/(?<=.)[A-Z]/g, '-$&').toLowerCase();
}
