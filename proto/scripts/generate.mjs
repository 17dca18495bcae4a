import { execFileSync } from 'node:child_process';

execFileSync(process.execPath, ['node_modules/@bufbuild/buf/bin/buf', 'generate'], {
  stdio: 'inherit',
});
