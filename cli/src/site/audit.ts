import { X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { verifyChain } from '@gantry/audit/verify';
import { certificatesInPem } from '@gantry/dicom/signature';
import { SignerServiceService } from '@gantry/proto';
import { GrpcClient } from '@gantry/runtime';
import { type HostSettings, readMutualTls } from '@gantry/runtime/host';
import { Command } from 'commander';
import { fraction, ProgressLine } from '../tools/framework/progress-line.ts';
import { attach } from './attach.ts';

interface VerifyOptions {
  data?: string;
  ca?: string;
  checkpoint?: string;
}

export async function run(args: string[]): Promise<number> {
  let code = 0;
  const program = new Command('gantry audit').description('Works on the audit trail of a site.');
  program
    .command('verify')
    .description('Checks the hash chain and its signed checkpoints. Exits 1 on any fault.')
    .option('--data <directory>', 'the data directory of a running site')
    .option('--ca <file>', "the signer's authorities in PEM (default: those the signer has now)")
    .option('--checkpoint <number:hash>', 'a checkpoint kept elsewhere, which the chain must hold')
    .action(async (options: VerifyOptions) => {
      code = await verify(options);
    });
  await program.parseAsync(args, { from: 'user' });
  return code;
}

async function verify({ data, ca, checkpoint }: VerifyOptions): Promise<number> {
  const anchor = checkpoint === undefined ? undefined : parseCheckpoint(checkpoint);
  const { database, settings } = await attach('audit', data);
  const progress = new ProgressLine();
  try {
    const { events, faults, signedThrough } = await verifyChain(database, {
      authorities: ca ? await readAuthorities(ca) : await signersAuthorities(settings),
      anchor,
      onFault: (fault) => progress.print(`FAULT: ${fault}`),
      onProgress: (checked, total) => progress.show(`events ${fraction(checked, total)}`),
    });
    progress.print(`${events} events checked, ${faults === 0 ? 'no' : faults} faults.`);
    console.log(
      signedThrough
        ? `Last signed checkpoint: ${signedThrough.sequence}:${signedThrough.hash.toString('hex')}`
        : 'No signed checkpoint covers these events.',
    );
    return faults === 0 ? 0 : 1;
  } finally {
    await database.close();
  }
}

function parseCheckpoint(text: string) {
  const [, sequence, hash] = /^(\d+):([0-9a-f]{64})$/.exec(text) ?? [];
  if (!hash) throw new Error('--checkpoint must be NUMBER:HASH, as the audit service logs it');
  return { sequence: Number(sequence), hash: Buffer.from(hash, 'hex') };
}

async function readAuthorities(path: string): Promise<X509Certificate[]> {
  const authorities = certificatesInPem(await readFile(path, 'utf8'));
  if (authorities.length === 0) throw new Error(`${path} holds no PEM certificate`);
  return authorities;
}

async function signersAuthorities(settings: HostSettings): Promise<X509Certificate[]> {
  const address = settings.addressOf('signer');
  if (!address) return readAuthorities(join(settings.dataDirectory, 'signer', 'ca.pem'));
  const tls = settings.grpcTlsDirectory && (await readMutualTls(settings.grpcTlsDirectory));
  const client = new GrpcClient(tls ? { tls: () => tls } : {});
  const answer = client.call(address, SignerServiceService.getCertificates, {});
  const { authorities } = await answer.finally(() => client.close());
  return authorities.map((der) => new X509Certificate(der));
}
