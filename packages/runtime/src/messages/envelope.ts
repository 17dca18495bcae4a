import { activeTraceContext, type TraceContext } from '../telemetry/tracer.ts';
import { codecs, type EventPayloads, type EventType } from './catalogue.ts';

/** An event as it is stored and carried. */
export interface Envelope extends TraceContext {
  type: string;
  key: string;
  payload: Buffer;
}

/** Refused when it is published, as an event that no topic takes would block its outbox. */
export const MAX_EVENT_BYTES = 64 * 1024 * 1024;

export function encodeEvent<Type extends EventType>(
  type: Type,
  payload: EventPayloads[Type],
): Uint8Array {
  return codecs[type].encode(codecs[type].fromPartial(payload)).finish();
}

export function envelopeOf<Type extends EventType>(
  type: Type,
  key: string,
  payload: EventPayloads[Type],
  { traceparent, tracestate }: TraceContext = activeTraceContext(),
): Envelope {
  const bytes = encodeEvent(type, payload);
  if (bytes.length > MAX_EVENT_BYTES) {
    throw new Error(`a ${type} event of ${bytes.length} bytes is over the limit of 64 MiB`);
  }
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return { type, key, payload: buffer, traceparent, tracestate };
}
