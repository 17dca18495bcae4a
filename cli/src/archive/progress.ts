export interface Counted {
  done: number;
  total: number;
  counts: Record<string, number>;
}

function describe({ done, total, counts }: Counted): string {
  const parts = Object.entries(counts).map(([outcome, count]) => `${count} ${outcome}`);
  return `${done} of ${total} files: ${parts.join(', ')}`;
}

/** A line that is redrawn on a terminal, and repeated every few seconds in a log. */
export class ProgressLine {
  readonly #terminal = process.stderr.isTTY;
  #shownAt = 0;

  show(progress: Counted): void {
    if (progress.total === 0 || Date.now() - this.#shownAt < (this.#terminal ? 100 : 5_000)) return;
    this.#shownAt = Date.now();
    process.stderr.write(
      this.#terminal ? `\r\x1b[K${describe(progress)}` : `${describe(progress)}\n`,
    );
  }

  print(line: string): void {
    if (this.#terminal) process.stderr.write('\r\x1b[K');
    console.log(line);
  }

  finish(progress: Counted): void {
    this.print(describe(progress));
  }
}
