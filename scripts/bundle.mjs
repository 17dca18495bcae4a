// Bundles the workspace and its libraries into dist/, so that an installed Gantry runs the exact
// versions of the lock file. Each `import()` becomes a chunk: a command loads only what it needs.
import { chmodSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';

const outdir = process.argv[2] ?? 'dist';
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

// Workers sit beside the chunks, where `startWorker` looks for them.
const workers = ['packages', 'services']
  .flatMap((group) => readdirSync(group).map((name) => join(group, name, 'src')))
  .concat('cli/src')
  .flatMap((src) => readdirSync(src, { recursive: true }).map((file) => join(src, file)))
  .filter((file) => file.endsWith('.worker.ts'));

rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: [
    { in: 'cli/src/main.ts', out: 'gantry' },
    ...workers.map((file) => ({ in: file, out: basename(file, '.ts') })),
  ],
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // These ship programs or WebAssembly beside their code, so npm installs them.
  external: [...Object.keys(dependencies), 'pg-native', 'bufferutil', 'utf-8-validate'],
  // Bundled CommonJS libraries still `require` Node's own modules.
  banner: {
    js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);",
  },
  minifyWhitespace: true,
  lineLimit: 200,
  legalComments: 'linked',
  logLevel: 'warning',
});
chmodSync(join(outdir, 'gantry.js'), 0o755);
