import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

export type TcpProxy = Awaited<ReturnType<typeof startTcpProxy>>;

/** Spreads connections over ports of this machine in turn, and can be made to fail or stall. */
export async function startTcpProxy(targets: () => number[]) {
  const pairs = new Set<[Socket, Socket]>();
  const silenced = new Set<[Socket, Socket]>();
  let mode: 'pass' | 'fail' | 'stall' = 'pass';
  let turn = 0;
  const join = ([near, far]: [Socket, Socket]) => near.pipe(far).pipe(near);
  const cut = (pair: Socket[]) => {
    for (const socket of pair) socket.destroy();
  };

  const options = { noDelay: true, allowHalfOpen: true };
  const server = createServer(options, (near) => {
    const ports = targets();
    if (mode === 'fail' || ports.length === 0) return void near.destroy();
    const far = connect({ ...options, host: '127.0.0.1', port: ports[turn++ % ports.length] });
    const pair: [Socket, Socket] = [near, far];
    pairs.add(pair);
    for (const socket of pair) socket.on('error', () => silenced.has(pair) || cut(pair));
    near.on('close', () => pairs.delete(pair) && far.destroy());
    if (mode === 'pass') join(pair);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    port: (server.address() as AddressInfo).port,
    set(next: typeof mode) {
      mode = next;
      for (const pair of pairs) {
        for (const socket of pair) socket.unpipe().pause();
        if (mode === 'fail') cut(pair);
        if (mode === 'pass') join(pair);
      }
    },
    /**
     * The open connections pass no more bytes, and neither end learns that the other has closed. New
     * ones work. Returns a function that closes them towards the server alone.
     */
    silence() {
      const lost = [...pairs];
      pairs.clear();
      for (const pair of lost) {
        silenced.add(pair);
        for (const socket of pair) socket.unpipe().pause();
      }
      return () => cut(lost.map(([, far]) => far));
    },
    /** Closes what `silence` has left open. */
    forget() {
      silenced.forEach(cut);
      silenced.clear();
    },
    stop() {
      server.close();
      this.forget();
      pairs.forEach(cut);
    },
  };
}
