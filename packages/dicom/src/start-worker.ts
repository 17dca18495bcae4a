import { Worker, type WorkerOptions } from 'node:worker_threads';

/** Starts NAME.worker.ts, which lies beside the module at `base`: in the source, and in the bundle. */
export function startWorker(name: string, base: string, options?: WorkerOptions): Worker {
  if (!base.endsWith('.ts')) return new Worker(new URL(`${name}.worker.js`, base), options);
  // From source. Node 20 does not apply `--import` to a worker's entry point.
  const entry = JSON.stringify(new URL(`${name}.worker.ts`, base).href);
  const root = JSON.stringify(new URL('../../../', import.meta.url).href);
  const load = `import(new URL('node_modules/tsx/dist/esm/api/index.mjs', ${root}))`;
  const script = `${load}.then((tsx) => tsx.register()).then(() => import(${entry}));`;
  return new Worker(script, { ...options, eval: true, execArgv: [] });
}
