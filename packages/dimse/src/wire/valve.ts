import type { Socket } from 'node:net';

/** Keeps a socket paused for as long as any reader is behind. */
export class Valve {
  readonly #socket: Socket;
  readonly #holders = new Set<object>();

  constructor(socket: Socket) {
    this.#socket = socket;
  }

  hold(holder: object): void {
    this.#holders.add(holder);
    this.#socket.pause();
  }

  release(holder: object): void {
    if (this.#holders.delete(holder) && this.#holders.size === 0) this.#socket.resume();
  }
}
