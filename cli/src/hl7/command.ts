import { encodingNamed } from '@gantry/hl7';
import { Command, InvalidArgumentError } from 'commander';
import { repeated } from '../site-client.ts';
import type { ExplainOptions } from './explain.ts';
import type { SendOptions } from './send.ts';

function numberUpTo(limit: number) {
  return (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= limit) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from 1 to ${limit}.`);
  };
}

function characterSet(name: string): string {
  if (encodingNamed(name)) return name;
  throw new InvalidArgumentError('Try UTF-8, ISO-8859-2, Windows-1251 or Shift_JIS.');
}

export async function run(args: string[]): Promise<number> {
  let status = 0;
  const program = new Command('gantry hl7').description('Works with HL7 v2 messages in files.');
  program
    .command('send')
    .description('Sends messages over MLLP, in order. Exits with 1 if one is not accepted.')
    .argument('<file...>', 'each with one message, several, or a batch; - is standard input')
    .option('--host <address>', 'the listener (default: 127.0.0.1)')
    .option('--port <number>', 'its port (default: 2575)', numberUpTo(65_535))
    .option('--data <directory>', 'send to the site that runs in this data directory')
    .option('--timeout <seconds>', 'how long to wait for each ACK', numberUpTo(86_400), 30)
    .option('--charset <name>', 'how the files are encoded, whatever MSH-18 says', characterSet)
    .option('--tls', 'connect with TLS')
    .option('--ca <file>', "the PEM certificate that vouches for the listener's; implies --tls")
    .option('--cert <file>', 'a PEM client certificate; implies --tls')
    .option('--key <file>', 'its private key')
    .option('--show-ack', 'print each acknowledgement in full')
    .action(async (files: string[], options: SendOptions) => {
      status = await (await import('./send.ts')).sendFiles(files, options);
    });
  program
    .command('explain')
    .description(
      'Shows, offline, the worklist item that a message makes and where each value is from.',
    )
    .argument('<file...>', 'each with one message, several, or a batch; - is standard input')
    .option('--site <file>', 'manifests whose settings apply; repeatable', repeated, [])
    .option('--json', 'print JSON, with the FHIR resources')
    .action(async (files: string[], options: ExplainOptions) => {
      status = await (await import('./explain.ts')).explainFiles(files, options);
    });
  await program.parseAsync(args, { from: 'user' });
  return status;
}
