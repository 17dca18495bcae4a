import type { Envelope } from '../messages/envelope.ts';

/** Applies a batch. When it rejects, the batch is delivered again. */
export type Deliver = (envelopes: Envelope[]) => Promise<void>;

export interface Consumption {
  /** Events that wait for this consumer. */
  lag(): Promise<number>;
  stop(): Promise<void>;
}

/** Delivers each event at least once to each group; to one member of it, if it has several. */
export interface EventTransport {
  /** The `messaging.system` of spans. */
  readonly system: string;
  /** Resolves when the transport has taken responsibility for the events. */
  send(envelopes: readonly Envelope[]): Promise<void>;
  /** A new group starts with the oldest event that is kept. Outages are ridden out. */
  consume(group: string, types: readonly string[], deliver: Deliver): Consumption;
  close(): Promise<void>;
}
