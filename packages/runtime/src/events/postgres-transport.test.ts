import { pino } from 'pino';
import { afterAll, beforeAll } from 'vitest';
import { createTestDatabase } from '../testing/index.ts';
import { transportContract } from '../testing/transport-contract.ts';
import { PostgresTransport } from './postgres-transport.ts';

let database: Awaited<ReturnType<typeof createTestDatabase>>;
let transport: PostgresTransport;
beforeAll(async () => {
  database = await createTestDatabase();
  const settings = { url: database.url, connections: 5 };
  transport = await PostgresTransport.open(settings, pino({ level: 'silent' }));
});
afterAll(() => transport.close().then(database.drop));

transportContract(() => transport);
