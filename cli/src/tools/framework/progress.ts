import type { Terminal } from './terminal.ts';

const QUIET_START_MS = 500;
const REDRAW_MS = 100;
const ERASE_LINE = '\r\x1b[K';

/** One status line on a terminal, drawn only once the work has proved to be long. */
export class ProgressLine {
  readonly #terminal: Terminal;
  readonly #now: () => number;
  #nextDraw: number;
  #drawn = false;

  constructor(terminal: Terminal, now: () => number = Date.now) {
    this.#terminal = terminal;
    this.#now = now;
    this.#nextDraw = now() + QUIET_START_MS;
  }

  show(label: string, done: number, total?: number): void {
    if (this.#now() < this.#nextDraw) return;
    this.#nextDraw = this.#now() + REDRAW_MS;
    if (!this.#terminal.isInteractive()) return;
    const count = total ? `${done}/${total} (${Math.floor((100 * done) / total)}%)` : done;
    this.#terminal.writeError(`${ERASE_LINE}${label} ${count}`);
    this.#drawn = true;
  }

  erase(): void {
    if (this.#drawn) this.#terminal.writeError(ERASE_LINE);
    this.#drawn = false;
  }
}
