import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const children = new Set<ChildProcess>();
const directories: string[] = [];

/** Runs after each test file, and at exit. */
export function cleanUp(): void {
  for (const child of children) child.kill('SIGKILL');
  for (const directory of directories.splice(0)) {
    rmSync(directory, { recursive: true, force: true, maxRetries: 20 });
  }
}
process.once('exit', cleanUp);

/** Removed when the test file ends. */
export function temporaryDirectory(): string {
  const directory = mkdtempSync(join(tmpdir(), 'gantry-'));
  directories.push(directory);
  return directory;
}

/** Polls until `check` returns something truthy; a throw counts as "not yet". */
export async function waitFor<Value>(
  what: string,
  check: () => Value | Promise<Value>,
  timeoutMs = 45_000,
): Promise<NonNullable<Value>> {
  const deadline = Date.now() + timeoutMs;
  for (let delay = 20; ; delay = Math.min(delay * 1.5, 250)) {
    let cause: unknown;
    try {
      const value = await check();
      if (value) return value;
    } catch (error) {
      cause = error;
    }
    if (Date.now() > deadline) throw new Error(`timed out waiting for ${what}`, { cause });
    await sleep(delay);
  }
}

/** Keeps other test processes off a port while its server is down, by holding a UDP port that stands for it. */
async function claim(port: number): Promise<boolean> {
  const socket = createSocket('udp4')
    .unref()
    .bind(port - 12_000, '127.0.0.1');
  return once(socket, 'listening').then(
    () => true,
    () => !socket.close(),
  );
}

/** From below the system's ephemeral range, so that no outgoing connection takes it meanwhile. */
export async function freePort(host = '127.0.0.1'): Promise<number> {
  for (;;) {
    const candidate = 20_000 + Math.floor(Math.random() * 12_000);
    if (!(await claim(candidate))) continue;
    const server = createServer().listen(candidate, host);
    const error = await once(server, 'listening').catch((cause) => cause);
    if (error.code === 'EADDRINUSE') continue;
    if (error instanceof Error) throw error;
    const { port } = server.address() as AddressInfo;
    await once(server.close(), 'close');
    return port;
  }
}

export function waitForPort(port: number, host = '127.0.0.1') {
  return waitFor(`port ${port}`, async () => {
    const socket = connect(port, host);
    await once(socket, 'connect').finally(() => socket.destroy());
    return true;
  });
}

export interface RunOptions extends Omit<SpawnOptions, 'stdio'> {
  input?: string | Uint8Array;
}

/** A program in the background. `env` adds to the environment. */
export function start(command: string, args: string[], { input, ...options }: RunOptions = {}) {
  const child = spawn(command, args, { ...options, env: { ...process.env, ...options.env } });
  children.add(child);
  const out: Buffer[] = [];
  const err: Buffer[] = [];
  child.stdout.on('data', (chunk) => out.push(chunk));
  child.stderr.on('data', (chunk) => err.push(chunk));
  child.stdin.on('error', () => {}).end(input);
  const output = () => `${Buffer.concat(out)}${Buffer.concat(err)}`;
  const exited = once(child, 'close').then(([code]) => {
    children.delete(child);
    const bytes = Buffer.concat(out);
    const stderr = Buffer.concat(err).toString();
    return { code: code as number | null, stdout: bytes.toString(), stderr, bytes };
  });
  return {
    child,
    /** Standard output and standard error so far. */
    output,
    exited,
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return exited;
    },
    /** Like `waitFor`, but fails at once, with the program's output, if the program ends. */
    async until<Value>(what: string, check: () => Value | Promise<Value>, timeoutMs = 110_000) {
      const ended = () => !children.has(child);
      const value = await waitFor(what, async () => ended() || (await check()), timeoutMs).catch(
        (cause) => Promise.reject(new Error(`${cause.message}:\n${output()}`, { cause })),
      );
      if (ended()) throw new Error(`${command} ended before ${what}:\n${output()}`);
      return value as NonNullable<Value>;
    },
  };
}

export type Started = ReturnType<typeof start>;

/** Runs a program to its end, whatever its exit code. */
export function run(command: string, args: string[], options?: RunOptions) {
  return start(command, args, options).exited;
}

/** The same, but a failure throws, with the program's output. */
export async function runOk(command: string, args: string[], options?: RunOptions) {
  const result = await run(command, args, options);
  if (result.code === 0) return result;
  const line = [command, ...args].join(' ').slice(0, 300);
  throw new Error(`${line} exited with ${result.code}:\n${result.stdout}${result.stderr}`);
}
