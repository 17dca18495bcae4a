import { type Group, Segment } from '@gantry/hl7';
import { limitGroups } from '../../reading/reading.ts';

/** The ORC of an earlier OBR, without the numbers that this OBR has of its own. */
function inherited(orc: Segment, order: Group): Segment {
  const fields = orc.fields.map((raw, number) =>
    (number === 2 || number === 3) && order.get(`OBR-${number}`) ? '' : raw,
  );
  return new Segment(fields.join(order.syntax.delimiters.field), orc.sequence, order.syntax);
}

/** Some senders put all ZDS segments at the end, in the order of the orders. */
function ownSegments(order: Group, index: number, orders: readonly Group[]): Segment[] {
  const trailing = orders.at(-1)?.all('ZDS') ?? [];
  const own = trailing[index];
  if (!own || trailing.length !== orders.length) return [...order.segments];
  return [...order.segments.filter((segment) => !trailing.includes(segment)), own];
}

/**
 * One group for each order: its own segments first, then those that concern the whole message.
 * An OBR without an ORC of its own shares the one before it.
 */
export function orderGroups(message: Group): Group[] {
  const { head, groups } = message.split(({ name }, current) => {
    if (name !== 'OBR') return name === 'ORC';
    return !current || current.some((segment) => segment.name === 'OBR');
  });
  // A vendor's segment that comes once, at the end, speaks for every order.
  const vendors = (groups.at(-1)?.segments ?? []).filter(
    ({ name, sequence }) => name.startsWith('Z') && name !== 'ZDS' && sequence === 1,
  );
  const shared = [...head.segments.filter(({ name }) => name !== 'NTE'), ...vendors];
  limitGroups('orders', groups.length, shared.length);
  let orc: Segment | undefined;
  return groups.map((order, index) => {
    const borrowed = orc && !order.segment('ORC') ? [inherited(orc, order)] : [];
    orc = order.segment('ORC') ?? orc;
    return message.with([...borrowed, ...ownSegments(order, index, groups), ...shared]);
  });
}
