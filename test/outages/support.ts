import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import { MllpClient } from '@gantry/hl7';
import { sql } from '@gantry/runtime';
import { createAuthority, issueCertificate } from '@gantry/runtime/certificates';
import { createTestDatabase } from '@gantry/runtime/testing';
import { expect } from 'vitest';
import { orderMessage, syntheticExam } from '../../cli/src/demo/synthetic.ts';
import { gantry, type SiteClient, startTcpProxy, waitFor } from '../support/index.ts';

export async function tell(site: SiteClient, message: string) {
  const client = new MllpClient(site.endpoints.hl7);
  const answer = await client.send(message).finally(() => client.close());
  expect(answer.code, answer.text).toBe('AA');
}

export async function placeOrder(site: SiteClient, exam = syntheticExam()) {
  const message = orderMessage(exam);
  await tell(site, message);
  return { ...exam, message };
}

export const stepsOf = async (site: SiteClient, { accessionNumber }) =>
  (await site.json(`/worklist/v1/steps?accession=${accessionNumber}`)).steps;

export const reachesWorklist = (site: SiteClient, exam, timeoutMs?: number) =>
  waitFor('the order on the worklist', async () => (await stepsOf(site, exam))[0], timeoutMs);

/** The sum of the samples whose name and labels match; undefined if there is none. */
export async function gauge(site, pattern: string) {
  const values = (await site.metrics()).match(new RegExp(`(?<=^${pattern}.* )\\S+$`, 'gm'));
  return values?.reduce((sum, value) => sum + Number(value), 0);
}

/** Runs `gantry ARGS` against the HTTP port of the service that it is for. */
export function command(site: SiteClient, ...args: string[]) {
  const { origin } = new URL(site.urlOf(`/${args[0]}`));
  return gantry([...args, '--url', origin], { env: { GANTRY_TOKEN: site.endpoints.token } });
}

export const servicesAgree = (site: SiteClient, timeoutMs?: number) =>
  waitFor(
    'the services to agree',
    async () => {
      const { code, stdout, stderr } = await command(site, 'reconcile');
      if (code !== 0) throw new Error(stdout + stderr);
      return stdout;
    },
    timeoutMs,
  );

/** Until the returned function is called, inserts into a table run `body`, in PL/pgSQL. */
export async function onInsert(site: SiteClient, service, table: string, body: string) {
  await site.database(service).query(
    sql.raw(`
      CREATE FUNCTION intercept() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${body}; END $$;
      CREATE TRIGGER intercept BEFORE INSERT ON ${table} FOR EACH ROW EXECUTE FUNCTION intercept()`),
  );
  return () => site.database(service).query(sql`DROP FUNCTION intercept CASCADE`);
}

/** An empty database, with a proxy before it. */
export async function proxiedDatabase() {
  const database = await createTestDatabase();
  const url = new URL(database.url);
  const port = Number(url.port);
  const link = await startTcpProxy(() => [port]);
  url.port = `${link.port}`;
  const drop = () => {
    link.stop();
    return database.drop();
  };
  return { direct: database.url, url: url.href, link, drop };
}

/** With `secure`, under a certificate from an authority of its own. */
export async function serve(handler, secure = false) {
  const authority = await createAuthority({ commonName: 'Hospital CA', days: 1 });
  const leaf = await issueCertificate(authority, {
    commonName: 'server',
    days: 1,
    use: 'tls',
    hosts: ['127.0.0.1'],
  });
  const server = secure
    ? createHttpsServer({ key: leaf.key, cert: leaf.certificate }, handler)
    : createHttpServer(handler);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http${secure ? 's' : ''}://127.0.0.1:${server.address().port}`,
    ca: { 'ca.crt': authority.certificate },
    stop: () => server.close().closeAllConnections(),
  };
}
