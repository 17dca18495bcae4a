import type { Envelope } from '../messages/envelope.ts';
import type { Positions } from './positions.ts';

/** Applies a batch. When it rejects, the batch is delivered again. */
export type Deliver = (envelopes: Envelope[]) => Promise<void>;

export interface Consumption {
  /** Events that wait for this consumer. */
  lag(): Promise<number>;
  /** How long the oldest of them has waited. */
  lagSeconds(): Promise<number>;
  stop(): Promise<void>;
}

/** Delivers each event at least once to each group; to one member of it, if it has several. */
export interface EventTransport {
  /** The `messaging.system` of spans. */
  readonly system: string;
  /** Resolves when the transport has taken responsibility for the events. */
  send(envelopes: readonly Envelope[]): Promise<void>;
  /** A new group starts with the oldest event that is kept. Outages are ridden out. */
  consume(
    group: string,
    types: readonly string[],
    deliver: Deliver,
    positions?: Positions,
  ): Consumption;
  /** For a transport that is a system of its own. Throws if it cannot be used, and returns any warnings. */
  check?(): Promise<string[]>;
  /** For a transport that can: drops the events with these keys that every group has read. */
  forget?(keys: readonly string[]): Promise<void>;
  close(): Promise<void>;
}
