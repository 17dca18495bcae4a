import { Hl7Error } from '@gantry/hl7';
import { hospitalSiteSpec } from '@gantry/site';
import { applyEffects, effectsOf } from '../feed/message-types.ts';
import { Reading } from '../reading/reading.ts';
import { identify } from '../receive/senders.ts';
import { publishChanges } from '../records/events.ts';
import { Records } from '../records/records.ts';

/** The feed's logic over a Map, with the latest of each event that it published. */
export function testFeed(spec: object = {}, sender?: object) {
  const site = hospitalSiteSpec.parse(
    sender ? { ...spec, hl7: { ...spec.hl7, senders: [{ name: 'ris', ...sender }] } } : spec,
  );
  const rows = new Map();
  const latest = {
    PatientChanged: new Map(),
    OrderChanged: new Map(),
    FeedResourceChanged: new Map(),
  };
  const published = [];
  const source = {
    byKeys: async (keys) => structuredClone(keys.flatMap((key) => rows.get(key) ?? [])),
    byOwner: async (owner) =>
      structuredClone([...rows.values()].filter((row) => row.entry.owner === owner)),
  };

  /** Resolves with the message's warnings and the types of its events. */
  async function send(text: string | Buffer) {
    const identified = identify(Buffer.from(text), site);
    const reading = new Reading(
      identified.message,
      identified.sender,
      site,
      new Date('2026-03-01T12:00:00Z'),
    );
    const records = new Records(source);
    await applyEffects(effectsOf(reading) ?? [], records);
    for (const { entry, version, before } of records.changes()) {
      if (!before && rows.has(entry.key)) throw new Error(`${entry.key} would be inserted twice`);
      rows.set(entry.key, JSON.parse(JSON.stringify({ entry, version })));
    }
    const events: string[] = [];
    const publish = (type, key, payload) => {
      events.push(type);
      published.push({ type, payload });
      latest[type].set(payload.orderId ?? payload.id ?? key, payload);
    };
    publishChanges(records, { publish } as never);
    return { warnings: [...reading.warnings], events };
  }

  const orders = () => [...latest.OrderChanged.values()];
  const resources = (type: string) =>
    [...latest.FeedResourceChanged.values()]
      .filter((event) => event.resourceType === type)
      .map((event) => JSON.parse(event.json));
  return {
    send,
    /** Every event, in order. */
    published,
    async sendAll(...texts: string[]) {
      for (const text of texts) await send(text);
    },
    /** The code and the text of the fault that the message must have. */
    async fault(text: string) {
      const error = await send(text).catch((thrown) => thrown);
      if (!(error instanceof Hl7Error))
        throw new Error('the message was not refused', { cause: error });
      return `${error.code} ${error.message}`;
    },
    orders,
    steps: () => orders().flatMap((event) => event.steps),
    patients: () => [...latest.PatientChanged.values()],
    resources,
    resource: (type: string) => resources(type)[0],
  };
}

/** Attributes of an event as an object: values joined by backslashes, sequences as arrays. */
export function byKeyword(attributes) {
  return Object.fromEntries(
    attributes.map(({ keyword, values, items }) => [
      keyword,
      items.length > 0 ? items.map((item) => byKeyword(item.attributes)) : values.join('\\'),
    ]),
  );
}
