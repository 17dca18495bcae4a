import { encodeMessage, formatSegment, parseMessage, withHeaderFields } from '@gantry/hl7';
import type { TraceContext } from '@gantry/runtime';
import type { Outgoing } from './queue.ts';

/**
 * The bytes to send. MSH-15 and MSH-16 are emptied: they were meant for Gantry, and a destination
 * that honoured an NE would never confirm the message.
 */
export function wireForm({ content, encoding }: Outgoing, trace: TraceContext | undefined): Buffer {
  const message = parseMessage(content);
  const segments = message.segments.filter(({ name }) => !trace?.traceparent || name !== 'ZTC');
  let text = segments.map(({ raw }) => `${raw}\r`).join('');
  if (trace?.traceparent) {
    text += formatSegment('ZTC', { 1: trace.traceparent, 2: trace.tracestate }, message.delimiters);
  }
  const isEnhanced = message.get('MSH-15') || message.get('MSH-16');
  return encodeMessage(isEnhanced ? withHeaderFields(text, { 15: '', 16: '' }) : text, encoding);
}
