#!/usr/bin/env node
import { commands } from './commands.ts';

function usage(): string {
  const rows = Object.entries(commands).map(([name, { summary }]) => {
    return `  ${name.padEnd(10)} ${summary}\n`;
  });
  return `Usage: gantry COMMAND [ARGUMENTS]\n\n${rows.join('')}\nEach command takes --help.\n`;
}

async function main([name = '', ...args]: string[]): Promise<number> {
  if (['', 'help', '--help', '-h'].includes(name)) {
    process.stdout.write(usage());
    return 0;
  }
  if (name === '--version') {
    const { default: manifest } = await import('../../package.json', { with: { type: 'json' } });
    console.log(manifest.version);
    return 0;
  }
  const command = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (!command) throw new Error(`there is no command "${name}"; see gantry --help`);
  return (await command.load()).run(args);
}

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  console.error(`gantry: ${error instanceof Error ? error.message : error}`);
  if (process.env.GANTRY_DEBUG) console.error(error);
  process.exit(1);
}
