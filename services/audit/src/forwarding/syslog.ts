import { once } from 'node:events';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { type ConnectionOptions, connect } from 'node:tls';
import { AuditRecorded } from '@gantry/proto';
import { type ServiceContext, sql } from '@gantry/runtime';
import { xmlDeclaration } from '@gantry/xml';
import { auditMessage } from './audit-message.ts';

const BATCH = 500;
/** Facility 10 (security), severity 5 (notice): PS3.15 A.6. */
const PRIORITY = 85;

/** An RFC 5424 message behind its length, as RFC 5425 frames it. */
function frame(event: AuditRecorded, siteName: string): string {
  const time = event.recordedAt?.toISOString() ?? '-';
  const header = `<${PRIORITY}>1 ${time} ${hostname()} gantry - IHE+RFC-3881 -`;
  const xml = `${xmlDeclaration()}${auditMessage(event, siteName)}`;
  const message = `${header} \u{feff}${xml}`;
  return `${Buffer.byteLength(message)} ${message}`;
}

/** Syslog has no acknowledgement. The nearest thing is the receiver's orderly close after ours. */
async function send(options: ConnectionOptions, frames: string): Promise<void> {
  const socket = connect(options).setTimeout(15_000, () => {
    socket.destroy(new Error('the audit repository did not answer within 15 s'));
  });
  try {
    await once(socket, 'secureConnect');
    await once(socket.resume().end(frames), 'close');
  } finally {
    socket.destroy();
  }
}

/** Sends the next events, and says whether more are waiting. Delivery is itself never audited. */
export async function forward({ database, site, secrets }: ServiceContext): Promise<boolean> {
  const { syslog } = site.current.spec.audit;
  if (!syslog) return false;
  return database.transaction(async (transaction) => {
    if (!(await transaction.tryLock('forwarding'))) return false;
    const rows = await transaction.query<{ sequence: number; payload: Buffer }>(sql`
      SELECT sequence, payload FROM events WHERE sequence > (SELECT sequence FROM forwarding)
      ORDER BY sequence LIMIT ${BATCH}`);
    if (rows.length === 0) return false;
    const { host, port, secretName } = syslog;
    const options = {
      host,
      port,
      servername: isIP(host) ? undefined : host,
      ca: await secrets.read(secretName, 'ca.crt'),
      cert: await secrets.readOptional(secretName, 'tls.crt'),
      key: await secrets.readOptional(secretName, 'tls.key'),
    };
    const frames = rows.map((row) => frame(AuditRecorded.decode(row.payload), site.current.name));
    await send(options, frames.join(''));
    await transaction.query(sql`UPDATE forwarding SET sequence = ${rows.at(-1)?.sequence}`);
    return rows.length === BATCH;
  });
}

export async function forwardingBacklog({ database, site }: ServiceContext): Promise<number> {
  if (!site.current.spec.audit.syslog) return 0;
  const [row] = await database.query<{ waiting: number }>(sql`
    SELECT head.sequence - forwarding.sequence AS waiting FROM head, forwarding`);
  return row?.waiting ?? 0;
}
