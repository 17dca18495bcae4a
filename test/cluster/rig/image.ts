import { chmodSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { peer, peerCache, projectRoot, runOk, temporaryDirectory } from '../../support/index.ts';
import { directoryOfRelease } from '../../upgrade/releases.ts';

const NODE = `node-linux-${process.arch}`;
const PACKAGES = [`${NODE}@24.11.1`, 'npm@11.6.2'];
/** What npm's and pnpm's launchers call, and what the tests look around a container with. */
const PROGRAMS = ['sh', 'env', 'dirname', 'sed', 'uname', 'id', 'touch'];

export interface Image {
  /** The directory that holds its files. */
  root: string;
  config: { Entrypoint: string[]; Cmd: string[]; Env: string[]; User: string };
}

function copyInto(root: string, from: string, to = from) {
  mkdirSync(dirname(join(root, to)), { recursive: true });
  cpSync(from, join(root, to), { recursive: true, dereference: true });
}

/** Stands in for node:24-slim, as there may be no registry: Node, npm and a few programs. */
async function layOutBase(root: string) {
  const prefix = join(peerCache, 'image', 'base');
  mkdirSync(prefix, { recursive: true });
  const quietly = ['--prefer-offline', '--no-audit', '--no-fund', '--ignore-scripts'];
  await runOk('npm', ['install', '--prefix', prefix, ...quietly, ...PACKAGES]);
  const node = join(prefix, 'node_modules', NODE, 'bin', 'node');
  copyInto(root, node, '/usr/local/bin/node');
  copyInto(root, join(prefix, 'node_modules', 'npm'), '/usr/local/lib/npm');
  for (const name of ['npm', 'npx']) {
    const launcher = `#!/bin/sh\nexec node /usr/local/lib/npm/bin/${name}-cli.js "$@"\n`;
    writeFileSync(join(root, 'usr/local/bin', name), launcher, { mode: 0o755 });
  }
  for (const name of PROGRAMS) copyInto(root, peer(name), `/usr/bin/${name}`);
  copyInto(root, peer('sh'), '/bin/sh');
  const { stdout } = await runOk('ldd', [node, ...PROGRAMS.map(peer)]);
  const libraries = [...new Set(stdout.match(/\/\S+(?= \(0x)/g))];
  // The native add-ons of the build tools link to this part of the C library too.
  const realtime = libraries
    .find((path) => path.endsWith('/libc.so.6'))
    .replace('c.so.6', 'rt.so.1');
  for (const library of [...libraries, realtime]) copyInto(root, library);
  for (const directory of ['etc', 'root', 'tmp']) mkdirSync(join(root, directory));
  chmodSync(join(root, 'tmp'), 0o1777);
  writeFileSync(join(root, 'etc/passwd'), 'root:x:0:0::/root:/bin/sh\n');
  writeFileSync(join(root, 'etc/nsswitch.conf'), 'hosts: files dns\n');
}

/** This machine's registry and a package cache, for the build stage alone. */
async function registryArguments(directory: string) {
  const cache = join(peerCache, 'image', 'packages');
  mkdirSync(cache, { recursive: true });
  const registry = (await runOk('npm', ['config', 'get', 'registry'])).stdout.trim();
  const authorities = process.env.NODE_EXTRA_CA_CERTS;
  if (authorities) cpSync(authorities, join(cache, 'ca.pem'), { dereference: true });
  const settings = [`registry=${registry}`, 'cache=/cache/npm', 'store-dir=/cache/pnpm'];
  const npmrc = join(directory, 'npmrc');
  writeFileSync(npmrc, [...settings, authorities ? 'cafile=/cache/ca.pem' : ''].join('\n'));
  return ['--secret', `id=npmrc,src=${npmrc}`, '--volume', `${cache}:/cache`];
}

/** Builds the project's Dockerfile. */
async function buildImage(directory = temporaryDirectory(), context = projectRoot) {
  const storage = ['--root', join(directory, 'store'), '--runroot', join(directory, 'run')];
  const buildah = async (...args: string[]) => {
    const { stdout } = await runOk(peer('buildah'), [...storage, '--storage-driver=vfs', ...args]);
    return stdout.trim();
  };
  const base = await buildah('from', 'scratch');
  await layOutBase(await buildah('mount', base));
  await buildah('config', '--env', 'PATH=/usr/local/bin:/usr/bin:/bin', base);
  await buildah('commit', '--rm', '--disable-compression', base, 'localhost/base');
  await buildah(
    ...['bud', '--isolation=chroot', '--pull-never', '--build-arg', 'BASE=localhost/base'],
    ...(await registryArguments(directory)),
    ...['--tag', 'localhost/gantry', context],
  );
  const root = await buildah('mount', await buildah('from', '--pull-never', 'localhost/gantry'));
  const { config } = JSON.parse(await buildah('inspect', '--type=image', 'localhost/gantry')).OCIv1;
  const image: Image = { root, config };
  writeFileSync(join(directory, 'image.json'), JSON.stringify(image));
  return image;
}

async function keptImage(directory: string, context?: string): Promise<Image> {
  try {
    return JSON.parse(readFileSync(join(directory, 'image.json'), 'utf8'));
  } catch {
    rmSync(directory, { recursive: true, force: true });
    mkdirSync(directory, { recursive: true });
    return buildImage(directory, context);
  }
}

/** GANTRY_TEST_IMAGE names a directory in which the image is kept between runs. */
export function testImage(): Promise<Image> {
  const kept = process.env.GANTRY_TEST_IMAGE;
  return kept ? keptImage(join(kept, 'image')) : buildImage();
}

/** From the release's own Dockerfile. It never changes, so it is kept with the peers. */
export const releaseImage = (commit: string) =>
  keptImage(join(peerCache, 'image', commit), directoryOfRelease(commit));
