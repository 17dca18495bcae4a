export const LOG_LEVELS = ['fatal', 'error', 'warn', 'info', 'debug', 'trace'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

/** Writes DCMTK's `W: text` lines to standard error. */
export type Log = Record<LogLevel, (message: string) => void> & {
  enabled(level: LogLevel): boolean;
};

export function createLog(threshold: LogLevel, write: (text: string) => void): Log {
  const enabled = (level: LogLevel) => LOG_LEVELS.indexOf(level) <= LOG_LEVELS.indexOf(threshold);
  const at = (level: LogLevel) => (message: string) => {
    if (!enabled(level)) return;
    const prefix = `${level.charAt(0).toUpperCase()}: `;
    write(`${prefix}${message.replaceAll('\n', `\n${prefix}`)}\n`);
  };
  return {
    enabled,
    fatal: at('fatal'),
    error: at('error'),
    warn: at('warn'),
    info: at('info'),
    debug: at('debug'),
    trace: at('trace'),
  };
}
