import { readFile } from 'node:fs/promises';
import {
  encodeMessage,
  encodingNamed,
  Hl7Error,
  isAckWanted,
  type Message,
  MllpClient,
  type MllpOptions,
  parseMessage,
  withHeaderFields,
} from '@gantry/hl7';
import { DataDirectory, type Endpoints } from '../data-directory.ts';
import { printable, readMessages, type SavedMessage } from './message-files.ts';

export interface SendOptions {
  host?: string;
  port?: number;
  data?: string;
  timeout: number;
  charset?: string;
  tls?: boolean;
  ca?: string;
  cert?: string;
  key?: string;
  showAck?: boolean;
}

async function runningSite(data: string): Promise<Endpoints['hl7']> {
  return (await new DataDirectory(data).endpoints('start it, or name another --data')).hl7;
}

async function destination(options: SendOptions): Promise<MllpOptions> {
  const site = options.data ? await runningSite(options.data) : { host: '127.0.0.1', port: 2575 };
  const [ca, cert, key] = await Promise.all(
    [options.ca, options.cert, options.key].map((path) => (path ? readFile(path) : undefined)),
  );
  if (!cert !== !key) throw new Error('--cert and --key go together');
  const tls = options.tls || ca || cert ? { ca, cert, key } : undefined;
  const port = options.port ?? (tls && site.tlsPort) ?? site.port;
  return { host: options.host ?? site.host, port, tls, timeoutMs: options.timeout * 1000 };
}

function read({ bytes, place }: SavedMessage, characterSet: string | undefined): Message {
  try {
    const message = parseMessage(bytes, { characterSet, overrideCharacterSet: true });
    if (message.fault) throw message.fault;
    return message;
  } catch (cause) {
    if (cause instanceof Hl7Error) throw new Error(`${place}: ${cause.message}`, { cause });
    throw cause;
  }
}

/** Segments end in CR, and the bytes are in the character set that MSH-18 names, if it names one. */
function wireForm(message: Message, options: SendOptions): Buffer {
  const declared = encodingNamed(message.get('MSH-18'));
  // An SU or ER that does not apply would leave nothing to wait for.
  const conditional = [15, 16].filter((field) => /^(SU|ER)$/.test(message.get(`MSH-${field}`)));
  const always = Object.fromEntries(conditional.map((field) => [field, 'AL']));
  const text = withHeaderFields(message.toString(), always);
  if (declared) return encodeMessage(text, declared);
  // With no declaration the bytes go as they were saved, and the receiver's settings decide.
  return encodeMessage(text, options.charset ? 'US-ASCII' : message.encoding);
}

export async function sendFiles(paths: string[], options: SendOptions): Promise<number> {
  const saved = (await Promise.all(paths.map(readMessages))).flat();
  // Nothing is sent unless every file can be read.
  const messages = saved.map((one) => ({ place: one.place, message: read(one, options.charset) }));
  const client = new MllpClient(await destination(options));
  let refused = 0;
  try {
    for (const { place, message } of messages) {
      const bytes = wireForm(message, options);
      const about = `${place}: ${message.type} ${message.controlId}`;
      const [commit, application] = [message.get('MSH-15'), message.get('MSH-16')];
      if ((commit === 'NE' && application === 'NE') || message.code === 'ACK') {
        await client.sendUnacknowledged(bytes);
        console.log(printable(`${about} sent; it asks for no acknowledgement`));
        continue;
      }
      const awaitApplication = isAckWanted(application, true) || isAckWanted(application, false);
      const ack = await client.send(bytes, { controlId: message.controlId, awaitApplication });
      console.log(printable(`${about} ${ack.code} ${ack.text}`.trim()));
      if (options.showAck)
        for (const { raw } of ack.message.segments) console.log(`  ${printable(raw)}`);
      if (!ack.accepted) refused++;
    }
    await client.end();
  } finally {
    client.close();
  }
  return refused > 0 ? 1 : 0;
}
