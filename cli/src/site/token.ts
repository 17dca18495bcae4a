import { readFile } from 'node:fs/promises';
import { isKnownScope, issueToken } from '@gantry/runtime';
import { environment } from '@gantry/site';
import { Command } from 'commander';
import { DataDirectory, DEFAULT_DATA_DIRECTORY } from '../data-directory.ts';

interface TokenOptions {
  data?: string;
  scope: string;
  patient?: string;
  subject: string;
  hours: string;
}

export async function run(args: string[]): Promise<number> {
  const { data, scope, patient, subject, hours } = new Command('gantry token')
    .description("Prints a bearer token from the site's local issuer.")
    .option('--data <directory>', `the site's data directory (default: ${DEFAULT_DATA_DIRECTORY})`)
    .requiredOption('--scope <scopes>', 'separated by spaces or commas, such as "user/*.read"')
    .option('--patient <id>', 'the id of the Patient resource that patient/ scopes reach')
    .option('--subject <name>', 'who the audit trail will name', 'local-user')
    .option('--hours <number>', 'how long the token lasts', '12')
    .parse(args, { from: 'user' })
    .opts<TokenOptions>();

  const scopes = scope.split(/[\s,]+/).filter(Boolean);
  if (!patient && scopes.some((each) => each.startsWith('patient/'))) {
    throw new Error('a patient/ scope needs --patient');
  }
  for (const unknown of scopes.filter((each) => !isKnownScope(each))) {
    console.error(`gantry: the scope "${unknown}" grants nothing here`);
  }
  const lifetimeSeconds = Math.round(Number(hours) * 3600);
  if (!(lifetimeSeconds > 0)) throw new Error(`--hours must be a positive number, not "${hours}"`);

  const path =
    (data === undefined && process.env[environment.tokenKeyFile]) ||
    new DataDirectory(data ?? DEFAULT_DATA_DIRECTORY).path('token-key.pem');
  const key = await readFile(path, 'utf8').catch((cause) => {
    throw new Error(`cannot read ${path}: --data must name a site that has run once`, { cause });
  });
  if (!key.includes('PRIVATE KEY'))
    throw new Error(`${path} can only verify: run this in fhir-api`);
  console.log(
    await issueToken(key, { subject, scope: scopes.join(' '), patient, lifetimeSeconds }),
  );
  return 0;
}
