import { Command } from 'commander';
import { DEFAULT_DATA_DIRECTORY } from '../data-directory.ts';
import { type ImportOptions, importFolder } from './import.ts';

export async function run(args: string[]): Promise<number> {
  let code = 0;
  const program = new Command('gantry worklist').description('Works on the worklist of a site.');
  program
    .command('import')
    .description(
      'Puts the .wl files of a wlmscpfs folder on the worklist. Exits 1 if any is left out.',
    )
    .argument(
      '<directory>',
      'a folder of .wl files, or one that has such a folder for each AE title',
    )
    .option('--data <directory>', 'the data directory of a running site', DEFAULT_DATA_DIRECTORY)
    .option('--url <url>', "a site's HTTP address, in place of --data; the token is GANTRY_TOKEN")
    .option('--incomplete', 'take files that lack a type 1 key too, as wlmscpfs -dfr does')
    .option('--remove', 'delete each file once the site has it')
    .action(async (directory: string, options: ImportOptions) => {
      code = await importFolder(directory, options);
    });
  await program.parseAsync(args, { from: 'user' });
  return code;
}
