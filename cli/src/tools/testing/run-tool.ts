import type { Run } from '../framework/index.ts';

/** Runs a command in this process and collects what it prints. */
export async function runTool(run: Run, args: string[], input: Uint8Array | string = '') {
  const output: Buffer[] = [];
  let stderr = '';
  const code = await run(args, {
    readInput: () => Buffer.from(input),
    writeOutput: (data) => output.push(Buffer.from(data)),
    writeError: (text) => {
      stderr += text;
    },
    isInteractive: () => false,
  });
  const bytes = Buffer.concat(output);
  return { code, bytes, stdout: bytes.toString(), stderr };
}
