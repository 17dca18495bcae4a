import { chownSync, cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot, type RunOptions, runOk, temporaryDirectory } from '../support/index.ts';

// As in a user's shell: nothing of the npm script that runs these tests.
const inherited = Object.keys(process.env).filter((name) => /^(npm_|GANTRY_|INIT_CWD)/.test(name));
const env = Object.fromEntries(inherited.map((name) => [name, undefined]));

async function install(source: string): Promise<string> {
  const cwd = temporaryDirectory();
  writeFileSync(join(cwd, 'package.json'), '{}');
  await runOk('npm', ['install', '--prefer-offline', source], { cwd, env });
  return cwd;
}

async function expectDemo(cwd: string, options: RunOptions = {}) {
  const args = ['up', '--demo', '--exit', '--ephemeral-ports'];
  const { stdout } = await runOk('node_modules/.bin/gantry', args, { cwd, env, ...options });
  expect(stdout).toContain('events name this patient');
}

test("npm pack's tarball installs, and plays the demo for an ordinary user", async () => {
  const packed = temporaryDirectory();
  await runOk('npm', ['pack', '--pack-destination', packed], { cwd: projectRoot, env });
  const cwd = await install(join(packed, readdirSync(packed)[0]));
  const user = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;
  if (user) chownSync(cwd, user.uid, user.gid);
  await expectDemo(cwd, user);
}, 600_000);

test('a git URL installs, and plays the demo', async () => {
  // A repository of the files as they are now, committed or not.
  const cwd = join(temporaryDirectory(), 'gantry');
  mkdirSync(cwd);
  const listed = await runOk('git', ['ls-files', '-zco', '--exclude-standard'], {
    cwd: projectRoot,
  });
  for (const file of listed.stdout.split('\0').filter(Boolean)) {
    if (existsSync(join(projectRoot, file))) cpSync(join(projectRoot, file), join(cwd, file));
  }
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  for (const args of [
    ['init', '-q'],
    ['add', '-A'],
    [...author, 'commit', '-qm', 'test'],
  ]) {
    await runOk('git', args, { cwd });
  }
  await expectDemo(await install(`git+file://${cwd}`));
}, 600_000);
