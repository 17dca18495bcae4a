import { expect, it } from 'vitest';
import { folderCycles } from './layers.mjs';

const foldersIn = (files) => [...folderCycles(new Map(Object.entries(files))).keys()].sort();
const using = (path) => `import type { A } from '${path}';`;

it('finds two folders that import each other through different subfolders', () => {
  expect(
    foldersIn({ 's/a/x/1.ts': using('../../b/2.ts'), 's/b/2.ts': using('../a/y/3.ts') }),
  ).toEqual(['s/a', 's/b']);
});

it('finds a cycle through a loose file, a re-export and a dynamic import', () => {
  const files = {
    's/a/1.ts': "export * from '../loose.ts';",
    's/loose.ts': "await import('./b/2.ts');",
    's/b/2.ts': "import '../a/3.ts';",
  };
  expect(foldersIn(files)).toEqual(['s/a', 's/b']);
});

it('lets folders import downwards, and an index import them all', () => {
  const files = {
    's/index.ts': using('./a/1.ts') + using('./b/2.ts'),
    's/a/1.ts': using('../b/2.ts') + using('../errors.ts'),
    's/b/2.ts': using('../errors.ts'),
  };
  expect(foldersIn(files)).toEqual([]);
});
