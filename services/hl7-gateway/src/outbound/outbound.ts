import type { Job, JobResult } from '@gantry/runtime';
import { activeTraceContext, pause, type ServiceContext, type Transaction } from '@gantry/runtime';
import type { Hl7Route } from '@gantry/site';
import { typeOf } from '../feed/message-types.ts';
import type { Reading } from '../reading/reading.ts';
import { isSame } from '../records/records.ts';
import { backlog, insertDeliveries, type Outgoing, SEND_HL7 } from './queue.ts';
import { RouteSender } from './route-sender.ts';

/** Another replica may have accepted a message for a route that this one sends. */
const POLL_MS = 500;

/** The site's outbound routes. Each has a job, whose lease keeps its messages in order. */
export class Outbound {
  /** Ends the pause of each route that this replica sends. */
  private readonly idle = new Map<string, AbortController>();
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
    const { jobs, rollout, site, loop } = this.context;
    const enabled = () => rollout.isOver;
    jobs.handle(SEND_HL7, { concurrency: Infinity, enabled, run: (job) => this.send(job) });
    const following = loop('outbound routes', { intervalMs: 60_000 }, async () => {
      for (const { name } of this.routes()) await jobs.ensure(SEND_HL7, name);
    });
    site.onChange(following.wake);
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
    for (const route of routes) this.idle.get(route)?.abort();
  }

  private routes(): Hl7Route[] {
    return this.context.site.current.spec.hl7.routes;
  }

  /** Runs until the route changes, or a message has to wait. */
  private async send({ subject: name, signal, progress, report }: Job): Promise<JobResult> {
    const current = () => this.routes().find((route) => route.name === name);
    const route = current();
    if (!route) return undefined;
    const count = (result: string) => this.attempts.add(1, { route: name, result });
    const sender = new RouteSender(this.context, route, count, signal);
    try {
      for (let { done } = progress; !signal.aborted && isSame(current(), route); ) {
        const woken = new AbortController();
        this.idle.set(name, woken);
        if (await sender.sendNext()) report({ done: ++done });
        else await pause(POLL_MS, woken.signal);
      }
      return { againInSeconds: 0 };
    } finally {
      this.idle.delete(name);
      sender.disconnect();
    }
  }
}
