import { Command } from 'commander';
import { archiveClient, type SiteOptions, withSiteOptions } from '../site-client.ts';
import { addChangeCommands } from './changes.ts';
import { importFiles } from './import.ts';
import { runJob } from './job.ts';
import { addLettingGoCommands } from './letting-go.ts';
import { addQuarantineCommands } from './quarantine.ts';
import { addSharingCommands } from './sharing.ts';

export async function run(args: string[]): Promise<number> {
  let exitCode = 0;
  const program = new Command('gantry archive').description("Looks after a running site's images.");
  const command = (usage: string, description: string) =>
    withSiteOptions(program.command(usage).description(description));

  const jobs = [
    ['verify', 'check every stored file against its hash'],
    ['reindex', 'add every stored file that the index lacks'],
  ] as const;
  for (const [name, description] of jobs) {
    command(name, description).action(async (options: SiteOptions) => {
      exitCode = await runJob(await archiveClient(options), name);
    });
  }
  command('import <directory>', 'store the DICOM files of a directory and those below it')
    .option('--calling-ae-title <title>', 'treat the files as that device had sent them')
    .action(async (directory: string, options: SiteOptions & { callingAeTitle?: string }) => {
      exitCode = await importFiles(await archiveClient(options), directory, options.callingAeTitle);
    });
  addQuarantineCommands(command);
  addChangeCommands(command);
  addLettingGoCommands(command);
  addSharingCommands(command);
  await program.parseAsync(args, { from: 'user' });
  return exitCode || Number(process.exitCode ?? 0);
}
