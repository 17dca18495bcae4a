import { UsageError } from './errors.ts';
import { LOG_LEVELS, type LogLevel } from './log.ts';
import { flag, type OptionGroup, oneOf, option, refused } from './options.ts';

export interface GeneralSettings {
  action: 'run' | 'help' | 'version';
  showArguments: boolean;
  logLevel: LogLevel;
}

export const generalOptions: OptionGroup<GeneralSettings> = {
  title: 'General',
  options: [
    flag('-h --help', 'show this help', { action: 'help' }),
    flag('--version', "show Gantry's version", { action: 'version' }),
    flag('--arguments', 'show the arguments as they were understood', { showArguments: true }),
    flag('-q --quiet', 'report only what ends the command', { logLevel: 'fatal' }),
    flag('-v --verbose', 'report each step', { logLevel: 'info' }),
    flag('-d --debug', 'report each step and its details', { logLevel: 'debug' }),
    option('-ll --log-level LEVEL', `one of ${LOG_LEVELS.join(', ')}`, (settings, level) => {
      settings.logLevel = oneOf(level, LOG_LEVELS);
    }),
    refused('-lc --log-config FILE', 'the log goes to standard error; redirect it there'),
  ],
  check(_, given) {
    const other = ['--quiet', '--verbose', '--debug'].find((name) => given.has(name));
    if (other && given.has('--log-level')) {
      throw new UsageError(`--log-level and ${other} cannot be combined`);
    }
  },
};
