// Brings a checkout up to date: installs, generates and bundles whatever is missing or stale.
// It runs before any dependency exists, so it uses only Node's own modules.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const PNPM = 'pnpm@10.34.9';
const root = join(dirname(fileURLToPath(import.meta.url)), '..');
const stamps = join(root, 'node_modules', '.gantry');

const children = (directory) =>
  readdirSync(join(root, directory)).map((name) => join(directory, name));
const workspaces = ['proto', 'console', 'operator', 'cli', 'test']
  .concat(children('packages'), children('services'))
  .filter((directory) => existsSync(join(root, directory, 'package.json')));

function sourcesUnder(directory) {
  if (!existsSync(join(root, directory))) return [];
  return readdirSync(join(root, directory), { withFileTypes: true }).flatMap((entry) => {
    if (/^(node_modules|generated|testing)$|\.test\.ts$/.test(entry.name)) return [];
    const path = join(directory, entry.name);
    return entry.isDirectory() ? sourcesUnder(path) : [path];
  });
}

function step(name, inputs, output, [command, ...args], cwd = '.') {
  const hash = createHash('sha256');
  for (const file of inputs) hash.update(file).update(readFileSync(join(root, file)));
  const digest = hash.digest('hex');
  const stamp = join(stamps, name.replaceAll(/\W+/g, '-'));
  const current = existsSync(stamp) && readFileSync(stamp, 'utf8') === digest;
  if (current && existsSync(join(root, output))) return;

  console.error(`gantry: ${name}`);
  // Standard output stays clean: `npm pack` prints the tarball's name there.
  const { status, error } = spawnSync(command, args, {
    cwd: join(root, cwd),
    stdio: ['ignore', 2, 2],
    env: { ...process.env, GANTRY_SETTING_UP: '1' },
  });
  if (status !== 0) {
    console.error(`gantry: ${name} failed${error ? `: ${error.message}` : ''}`);
    process.exit(1);
  }
  mkdirSync(stamps, { recursive: true });
  writeFileSync(stamp, digest);
}

export function setUp() {
  const lock = ['pnpm-lock.yaml', 'pnpm-workspace.yaml'];
  const install = ['install', '--frozen-lockfile', '--reporter=append-only', '--loglevel=warn'];
  step('installing dependencies', lock, 'node_modules/.pnpm', [
    'npx',
    '--yes',
    PNPM,
    ...install,
    '--config.confirmModulesPurge=false',
  ]);

  for (const directory of workspaces) {
    if (!existsSync(join(root, directory, 'scripts/generate.mjs'))) continue;
    // A generator's inputs are all that its workspace holds outside src/, or all of the console.
    const inputs = sourcesUnder(directory).filter(
      (file) => directory === 'console' || !file.startsWith(join(directory, 'src')),
    );
    const generate = [process.execPath, 'scripts/generate.mjs'];
    const output = join(directory, 'generated');
    step(`generating ${directory}`, [...lock, ...inputs], output, generate, directory);
  }

  const sources = workspaces.filter((directory) => directory !== 'test').flatMap(sourcesUnder);
  const inputs = [...lock, 'package.json', 'scripts/bundle.mjs', ...sources];
  step('building', inputs, 'dist/gantry.js', [process.execPath, 'scripts/bundle.mjs']);
}

// pnpm runs the `prepare` script too, and so would start this set-up from inside itself.
const underPnpm = process.env.GANTRY_SETTING_UP || /^pnpm/.test(process.env.npm_config_user_agent);
const invoked = process.argv[1] === fileURLToPath(import.meta.url);
if (invoked && !(underPnpm && process.argv.includes('--prepare'))) setUp();
