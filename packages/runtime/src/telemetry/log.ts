import { isatty } from 'node:tty';
import { trace } from '@opentelemetry/api';
import pino, { type Logger } from 'pino';

export type { Logger };

/** An error in one line, without the values that PostgreSQL and JSON.parse quote in theirs. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const quotesData = /^22\w{3}$/.test(Object(error).code) || error instanceof SyntaxError;
  const message = quotesData ? error.message.replace(/".*"/s, '"..."') : error.message;
  return message.replaceAll('\0', '');
}

/** Leaves out an error's other properties, such as the row in a constraint violation. */
function serializeError(error: unknown): unknown {
  if (!(error instanceof Error)) return { message: String(error) };
  return {
    type: error.name,
    message: describeError(error),
    code: 'code' in error ? error.code : undefined,
    stack: error.stack?.split('\n').filter((line) => line.startsWith('    at ')),
  };
}

function readable(line: string): string {
  const { time, level, service, msg, err, span_id, trace_id, ...rest } = JSON.parse(line);
  const fields = Object.entries(rest).map(([key, value]) => ` ${key}=${JSON.stringify(value)}`);
  const cause = err ? `: ${err.message}` : '';
  const trace = trace_id ? ` trace=${trace_id}` : '';
  const head = `${time.slice(11, 19)} ${level.padEnd(5)} ${service ?? 'gantry'}`;
  return `${head}: ${msg}${cause}${fields.join('')}${trace}\n`;
}

let leastLevel = pino.levels.values.info ?? 0;

/** For every logger of the thread, children included. */
export function setLogLevel(level: string): void {
  leastLevel = pino.levels.values[level] ?? leastLevel;
}

/** Logs to standard error: JSON lines with the trace ID, or readable text on a terminal. */
export function createLogger(): Logger {
  const format = isatty(2) ? readable : String;
  return pino(
    {
      level: 'debug',
      hooks: {
        logMethod(args, method, level) {
          if (level >= leastLevel) method.apply(this, args);
        },
      },
      base: {},
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: serializeError, error: serializeError },
      mixin() {
        const spanContext = trace.getActiveSpan()?.spanContext();
        return spanContext ? { trace_id: spanContext.traceId, span_id: spanContext.spanId } : {};
      },
    },
    { write: (line) => process.stderr.write(format(line)) },
  );
}
