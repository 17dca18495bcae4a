// Fails if the folders of a service or package import each other in a circle, at any depth.
// Imports of types count. Tests do not.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';

const IMPORT = /(?:\bfrom|\bimport|\bimport\()\s*'(\.[^']+)'/g;

/** The two entries of one directory that hold the importing and the imported file. */
function siblings(from, to) {
  const [left, right] = [from.split('/'), to.split('/')];
  const depth = left.findIndex((name, at) => name !== right[at]) + 1;
  return [left, right].map((parts) => parts.slice(0, depth).join('/'));
}

function shortestCircle(imports, start) {
  const paths = new Map([[start, []]]);
  for (const [entry, path] of paths) {
    for (const [next, example] of imports.get(entry) ?? []) {
      if (next === start) return [...path, example];
      if (!paths.has(next)) paths.set(next, [...path, example]);
    }
  }
}

/** For each folder that is in a circle, the imports that close it. `sources` has texts by path. */
export function folderCycles(sources) {
  const imports = new Map();
  for (const [file, text] of sources) {
    for (const [, specifier] of text.matchAll(IMPORT)) {
      const target = posix.join(posix.dirname(file), specifier);
      const [from, to] = siblings(file, target);
      imports.set(from, (imports.get(from) ?? new Map()).set(to, `${file} -> ${target}`));
    }
  }
  const folders = [...imports.keys()].filter((entry) => !sources.has(entry));
  const circles = folders.map((folder) => [folder, shortestCircle(imports, folder)]);
  return new Map(circles.filter(([, circle]) => circle));
}

function readSources() {
  const within = (directory) => readdirSync(directory).map((name) => `${directory}/${name}`);
  const workspaces = ['cli', 'console', 'operator', ...within('packages'), ...within('services')];
  const files = workspaces.flatMap((workspace) =>
    readdirSync(`${workspace}/src`, { recursive: true })
      .filter((name) => /(?<!\.test)\.tsx?$/.test(name))
      .map((name) => `${workspace}/src/${name.replaceAll('\\', '/')}`),
  );
  return new Map(files.map((file) => [file, readFileSync(file, 'utf8')]));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  process.chdir(fileURLToPath(new URL('..', import.meta.url)));
  const sources = readSources();
  const cycles = folderCycles(sources);
  for (const [folder, circle] of cycles) {
    console.error(`${folder} is in an import cycle:\n  ${circle.join('\n  ')}`);
  }
  console.log(`Checked ${sources.size} files: ${cycles.size} folders are in import cycles.`);
  process.exitCode = cycles.size > 0 ? 1 : 0;
}
