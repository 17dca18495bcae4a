import type { AckCode } from '@gantry/hl7';
import type { Meter } from '@gantry/runtime';
import { messageTypes } from '../feed/message-types.ts';

const MAX_TYPE_LABELS = 128;

export class IntakeMetrics {
  private readonly types = new Set(Object.keys(messageTypes));
  private readonly messages;
  private readonly acks;
  private readonly duration;

  constructor(meter: Meter) {
    this.messages = meter.createCounter('gantry_hl7_messages_total', {
      description: 'HL7 messages received, by sender, type and outcome.',
    });
    this.acks = meter.createCounter('gantry_hl7_acks_total', {
      description: 'HL7 acknowledgements sent, by sender and code.',
    });
    this.duration = meter.createHistogram('gantry_hl7_message_duration_seconds', {
      description: 'From the end of an HL7 frame to its acknowledgement.',
    });
  }

  /** The type as a label or a span's name: never free text, and never unbounded. */
  label(type: string): string {
    if (this.types.size < MAX_TYPE_LABELS && /^[A-Z]{3}(\^[A-Z][A-Z\d]{2})?$/.test(type))
      this.types.add(type);
    return this.types.has(type) ? type : 'other';
  }

  record(
    labels: { sender: string; type: string; outcome: string },
    codes: AckCode[],
    seconds: number,
  ) {
    this.messages.add(1, labels);
    for (const code of codes) this.acks.add(1, { sender: labels.sender, code });
    this.duration.record(seconds, { sender: labels.sender });
  }
}
