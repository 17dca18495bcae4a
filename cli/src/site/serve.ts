import { Host, settingsFromEnvironment } from '@gantry/runtime/host';
import { serviceNames } from '@gantry/site';
import { Argument, Command } from 'commander';
import { stopRequested } from '../signals.ts';
import { loadService } from './services.ts';

export async function run(args: string[]): Promise<number> {
  const [name] = new Command('gantry serve')
    .description('Runs one service or the operator, as the environment configures it.')
    .addArgument(new Argument('<name>').choices([...serviceNames, 'operator']))
    .parse(args, { from: 'user' }).args;
  const service = serviceNames.find((known) => known === name);
  if (!service) {
    await (await import('@gantry/operator')).runOperator();
    process.exit(0);
  }

  const stop = stopRequested();
  const host = new Host([await loadService(service)], settingsFromEnvironment());
  const started = host.start().then(() => host.log.info({ service, ports: host.ports }, 'ready'));
  await Promise.race([stop, started.then(() => stop)]);
  host.log.info({ service }, 'stopping');
  await host.stop();
  process.exit(0);
}
