// The least that an HL7 listener can do and lose nothing: one durable insert, then the answer.
import { createServer } from 'node:net';
import pg from 'pg';

const [url, port] = process.argv.slice(2);
const client = new pg.Client(url);
await client.connect();
await client.query('CREATE TABLE baseline (id bigserial PRIMARY KEY, message text NOT NULL)');

createServer({ noDelay: true }, async (socket) => {
  let text = '';
  for await (const chunk of socket) {
    text += chunk;
    if (!text.endsWith('\x1c\r')) continue;
    const insert = 'INSERT INTO baseline (message) VALUES ($1)';
    await client.query({ name: 'insert', text: insert, values: [text] });
    socket.write(`\x0bMSH|^~\\&|||||||ACK|1|P|2.5\rMSA|AA|${text.split('|')[9]}\r\x1c\r`);
    text = '';
  }
}).listen(Number(port), '127.0.0.1');
