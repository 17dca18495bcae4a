import { activeTraceContext, type ServiceContext, type Transaction } from '@gantry/runtime';
import type { Hl7Route } from '@gantry/site';
import { typeOf } from '../feed/message-types.ts';
import type { Reading } from '../feed/reading.ts';
import { isSame } from '../records/records.ts';
import { Courier } from './courier.ts';
import { backlog, insertDeliveries, type Outgoing } from './queue.ts';

/** The site's outbound routes: their queues, and a courier for each. */
export class Outbound {
  private readonly couriers = new Map<string, Courier>();
  private readonly attempts;

  constructor(private readonly context: ServiceContext) {
    const { meter } = context;
    this.attempts = meter.createCounter('gantry_hl7_outbound_attempts_total', {
      description: 'Attempts to deliver an HL7 message, by route and result.',
    });
    const gauges = [
      ['gantry_hl7_outbound_backlog', 'waiting', 'HL7 messages that wait on a route.'],
      ['gantry_hl7_outbound_failed', 'failed', 'HL7 messages that a destination has refused.'],
      [
        'gantry_hl7_outbound_oldest_seconds',
        'oldestSeconds',
        'The age of the oldest waiting message.',
      ],
    ] as const;
    for (const [name, figure, description] of gauges) {
      meter.createGauge(name, { description }, async (observe) => {
        for (const queue of await this.queues()) observe(queue[figure], { route: queue.route });
      });
    }
  }

  start(): void {
    const loop = this.context.loop('outbound routes', { intervalMs: 60_000 }, () => this.follow());
    this.context.site.onChange(() => loop.wake());
    this.context.onStop(async () => {
      await Promise.all([...this.couriers.values()].map((courier) => courier.stop()));
    });
  }

  /** Each route, and each queue that has outlived its route. */
  async queues() {
    const stored = await backlog(this.context.database);
    const names = this.routes().map((route) => route.name);
    return [...new Set([...names, ...stored.map(({ route }) => route)])].map((route) => ({
      route,
      configured: names.includes(route),
      waiting: 0,
      failed: 0,
      oldestSeconds: 0,
      ...stored.find((queue) => queue.route === route),
    }));
  }

  /** The routes that carry what this sender sends or orders. */
  routesOf(sender: string): Hl7Route[] {
    return this.routes().filter(({ senders }) => senders.length === 0 || senders.includes(sender));
  }

  /** Queues an accepted message, in the transaction that accepts it. */
  forward(transaction: Transaction, messageId: string, reading: Reading, patientIds: string[]) {
    const { received: message, sender } = reading;
    const type = typeOf(message);
    const routes = this.routesOf(sender.name).filter(({ messageTypes }) =>
      messageTypes.some((wanted) => ['*', message.code, type].includes(wanted)),
    );
    // Nobody answers an acknowledgement, so it would hold up the route for ever.
    if (routes.length === 0 || message.code === 'ACK' || reading.rewriting.droppedBy) return;
    if (message.fault) throw message.fault;
    const { controlId, encoding } = message;
    const content = message.toString();
    const outgoing = { messageId, type, controlId, content, encoding, patientIds };
    this.enqueue(transaction, routes, { ...outgoing, ...activeTraceContext() });
  }

  enqueue(transaction: Transaction, routes: readonly Hl7Route[], message: Outgoing) {
    const names = routes.map((route) => route.name);
    transaction.defer(insertDeliveries(names, message));
    transaction.afterCommit(() => this.wake(names));
  }

  wake(routes: readonly string[]): void {
    for (const route of routes) this.couriers.get(route)?.loop.wake();
  }

  private routes(): Hl7Route[] {
    return this.context.site.current.spec.hl7.routes;
  }

  /** Starts and stops couriers until they match the configuration. */
  private async follow(): Promise<void> {
    for (const [name, courier] of this.couriers) {
      if (this.routes().some((route) => isSame(route, courier.route))) continue;
      await courier.stop();
      this.couriers.delete(name);
    }
    for (const route of this.routes().filter(({ name }) => !this.couriers.has(name))) {
      const count = (result: string) => this.attempts.add(1, { route: route.name, result });
      this.couriers.set(route.name, new Courier(this.context, route, count));
    }
  }
}
