import { ErrorCode, Hl7Error, type Message, parseMessage } from '@gantry/hl7';
import { type Connection, type Queryable, sql } from '@gantry/runtime';
import { type Hl7Sender, type HospitalSiteSpec, hl7Sender, inRanges } from '@gantry/site';

/** The settings of a sender that the site does not declare. */
export const unknownSender: Hl7Sender = hl7Sender.parse({ name: 'unknown' });

export type Origin = Pick<Connection, 'address' | 'tls' | 'certificateName'>;

function senderOf(message: Message, site: HospitalSiteSpec): Hl7Sender {
  const matches = ({ application, facility }: Hl7Sender) =>
    (application === undefined || application === message.get('MSH-3')) &&
    (facility === undefined || facility === message.get('MSH-4'));
  return site.hl7.senders.find(matches) ?? unknownSender;
}

/** Reads a message as its sender's settings say. Throws `Hl7Error` if it has no header. */
export function identify(bytes: Buffer, site: HospitalSiteSpec) {
  const first = parseMessage(bytes);
  if (!first.segment('MSH'))
    throw new Hl7Error(ErrorCode.SegmentSequence, 'The batch holds no message');
  const sender = senderOf(first, site);
  return { message: sender.characterSet ? parseMessage(bytes, sender) : first, sender };
}

/** Why the sender may not send over this connection, if it may not. */
export function refusalOf(sender: Hl7Sender, origin: Origin, site: HospitalSiteSpec) {
  const refuse = (text: string) =>
    new Hl7Error(ErrorCode.Internal, text, { segment: 'MSH', sequence: 1, field: 3 });
  if (sender === unknownSender && site.hl7.unknownSenders === 'Reject') {
    return refuse('MSH-3 and MSH-4 match no sender of this site');
  }
  if (sender.allowedAddresses.length > 0 && !inRanges(origin.address, sender.allowedAddresses)) {
    return refuse(`This sender may not send from ${origin.address}`);
  }
  if (sender.tls !== 'Optional' && origin.tls === 'none') return refuse('This sender must use TLS');
  if ((sender.tls === 'Mutual' || sender.certificateName) && origin.tls !== 'mutual') {
    return refuse('This sender must show a client certificate that the site trusts');
  }
  if (sender.certificateName && sender.certificateName !== origin.certificateName) {
    return refuse("The client certificate is not this sender's");
  }
  return undefined;
}

/** Takes one message from a bucket that all replicas share, and that holds a second's worth. */
export async function spendBudget(
  database: Queryable,
  { name, messagesPerSecond: rate }: Hl7Sender,
) {
  if (rate === undefined) return undefined;
  const available = sql`
    least(${rate}::float8, budgets.tokens + ${rate}::float8 * extract(epoch FROM now() - budgets.spent_at))`;
  const spent = await database.query(sql`
    INSERT INTO budgets VALUES (${name}, ${rate - 1}, now())
    ON CONFLICT (sender) DO UPDATE SET tokens = ${available} - 1, spent_at = now()
    WHERE ${available} >= 1
    RETURNING 1`);
  if (spent.length > 0) return undefined;
  return new Hl7Error(
    ErrorCode.Internal,
    `Over the rate budget of ${rate} messages a second: send again later`,
  );
}
