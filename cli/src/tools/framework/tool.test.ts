import {
  chmodSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { temporaryDirectory } from '../../../../test/support/processes.ts';
import { runTool } from '../testing/run-tool.ts';
import { splitCommandFile } from './command-line.ts';
import { defineTool, flag, integer, option, refused, scanDirectory, ToolError } from './index.ts';
import { fraction, ProgressLine } from './progress-line.ts';

const tool = (main) =>
  defineTool({
    name: 'demo',
    summary: 'try things',
    parameters: [
      { name: 'IN', help: 'input' },
      { name: 'OUT', help: 'output', optional: true },
    ],
    defaults: () => ({ size: 0 }),
    groups: [
      {
        title: 'Sizes',
        options: [
          flag('+b --big', 'make it big', { size: 9 }),
          option('+s --size N', 'make it so', (settings, size) =>
            Object.assign(settings, { size: integer(size, -5, 5) }),
          ),
          refused('+rs --seed FILE', 'the system seeds itself'),
        ],
      },
    ],
    main,
  });

const echo = tool((settings, parameters, context) => {
  context.log.info('two\nlines');
  context.print(`${settings.size} ${parameters.join('|')}`);
  return 0;
});

describe('the command line of a tool', () => {
  it.each([
    ['+b +s 3 a', '3 a'],
    ['--size 3 a --big b', '9 a|b'],
    ['+s -2 - -7', '-2 -|-7'],
  ])('reads %s, where the rightmost wins', async (line, result) => {
    expect(await runTool(echo, line.split(' '))).toMatchObject({
      code: 0,
      stdout: result,
      stderr: '',
    });
  });

  it.each([
    ['a +x', 'there is no option +x'],
    ['a +rs seed', '--seed is not supported: the system seeds itself'],
    ['a -lc log.cfg', '--log-config is not supported'],
    ['a +s', '--size must be followed by N'],
    ['a +s 6', '--size: "6" is not a whole number from -5 to 5'],
    ['+b', 'IN is missing'],
    ['a b c', '"c" is one parameter too many'],
    ['a @absent', 'cannot read the command file absent: no such file'],
  ])('refuses %s', async (line, message) => {
    expect(await runTool(echo, line.split(' '))).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });

  it.each(['utf8', 'utf16le'])(
    'puts the words of a %s command file in its place',
    async (encoding) => {
      const path = join(temporaryDirectory(), 'words');
      writeFileSync(path, '\uFEFF+s 1\r\n"two words" ""', encoding);
      expect((await runTool(echo, ['+b', `@${path}`])).stdout).toBe('1 two words|');
    },
  );

  it('splits any quoted words back into those words', () => {
    const words = fc.array(fc.string().map((word) => word.replaceAll('"', '')));
    fc.assert(
      fc.property(
        words,
        (all) =>
          void expect(splitCommandFile(all.map((word) => `"${word}"`).join('\n'), 'f')).toEqual(
            all,
          ),
      ),
    );
  });

  it('makes its help from the same table', async () => {
    const { stdout } = await runTool(echo, ['--help']);
    expect(stdout).toMatch(
      /Usage: gantry demo \[options\] IN \[OUT\].*\+s +--size N +make it so.*Refused options:.*--seed FILE/s,
    );
  });

  it('logs to standard error, and ends with the code of an error', async () => {
    expect((await runTool(echo, ['-q', '-v', 'a'])).stderr).toBe('I: two\nI: lines\n');
    const failing = tool(() => Promise.reject(new ToolError('no luck', 22)));
    expect(await runTool(failing, ['-q', 'a'])).toMatchObject({ code: 22, stderr: 'F: no luck\n' });
  });
});

describe('the files of a tool', () => {
  const copy = tool(
    (_, [from, to], context) => context.writeOutput(to, context.readInput(from)) ?? 0,
  );

  it('takes - for standard input and output', async () => {
    expect((await runTool(copy, ['-', '-'], 'bytes')).stdout).toBe('bytes');
  });

  it.each(['writeOutput', 'streamOutput'])(
    'keeps the old file when %s fails half way',
    async (method) => {
      const directory = temporaryDirectory();
      const path = join(directory, 'out');
      writeFileSync(path, 'old');
      function* failing() {
        yield Buffer.from('new');
        throw new Error('the disk is full');
      }
      const { code } = await runTool(
        tool((_, __, context) => context[method](path, failing(), 40)),
        ['a'],
      );
      expect([code, readFileSync(path, 'utf8'), readdirSync(directory)]).toEqual([
        40,
        'old',
        ['out'],
      ]);
    },
  );

  it('replaces the target of a link, and keeps its permissions', async () => {
    const [target, link] = ['target', 'link'].map((name) => join(temporaryDirectory(), name));
    writeFileSync(target, 'old');
    chmodSync(target, 0o640);
    symlinkSync(target, link);
    await runTool(copy, ['-', link], 'new');
    expect([readFileSync(target, 'utf8'), statSync(target).mode & 0o777]).toEqual(['new', 0o640]);
  });

  it('scans a directory that links to itself once', () => {
    const directory = temporaryDirectory();
    for (const name of ['b.dcm', 'a.dcm', 'adcm']) writeFileSync(join(directory, name), '');
    symlinkSync(directory, join(directory, 'again'));
    expect(scanDirectory(directory, { recurse: true, pattern: '*.dcm' })).toEqual([
      join(directory, 'a.dcm'),
      join(directory, 'b.dcm'),
    ]);
  });
});

describe('progress', () => {
  it.each([
    [true, ['\r\x1b[Kframes 3/4 (75%)', '\r\x1b[K']],
    [false, []],
  ])('appears only for long work and on a terminal (%s)', (interactive, expected) => {
    const written = [];
    let now = 0;
    const progress = new ProgressLine({
      terminal: { isInteractive: () => interactive, writeError: (text) => written.push(text) },
      now: () => now,
    });
    progress.show(`frames ${fraction(1, 4)}`);
    now = 1000;
    progress.show(`frames ${fraction(3, 4)}`);
    progress.erase();
    expect(written).toEqual(expected);
  });
});
