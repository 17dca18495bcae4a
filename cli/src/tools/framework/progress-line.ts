import { processTerminal, type Terminal } from './terminal.ts';

const QUIET_START_MS = 500;
const REDRAW_MS = 100;
const LOG_MS = 5_000;
const ERASE_LINE = '\r\x1b[K';

export interface ProgressOptions {
  terminal?: Terminal;
  /** Where nobody is watching, write a line every few seconds. */
  logs?: boolean;
  now?: () => number;
}

export const fraction = (done: number, total?: number) =>
  total ? `${done}/${total} (${Math.floor((100 * done) / total)}%)` : String(done);

/** One status line on standard error, drawn only once the work has proved to be long. */
export class ProgressLine {
  readonly #options: Required<ProgressOptions>;
  #nextDraw: number;
  #drawn = false;

  constructor({ terminal = processTerminal, logs = false, now = Date.now }: ProgressOptions = {}) {
    this.#options = { terminal, logs, now };
    this.#nextDraw = now() + QUIET_START_MS;
  }

  show(text: string): void {
    const { terminal, logs, now } = this.#options;
    if (now() < this.#nextDraw) return;
    this.#drawn = terminal.isInteractive();
    this.#nextDraw = now() + (this.#drawn ? REDRAW_MS : LOG_MS);
    if (this.#drawn) terminal.writeError(ERASE_LINE + text);
    else if (logs) terminal.writeError(`${text}\n`);
  }

  erase(): void {
    if (this.#drawn) this.#options.terminal.writeError(ERASE_LINE);
    this.#drawn = false;
  }

  /** A line of standard output, which takes the place of the status line. */
  print(line: string): void {
    this.erase();
    console.log(line);
  }
}
