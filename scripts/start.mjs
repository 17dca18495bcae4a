// `npm start -- ARGS`: set up, then become `gantry up ARGS` in this same process.
import { setUp } from './setup.mjs';

setUp();
// npm runs scripts in the package's root; paths in ARGS are relative to where the user stands.
if (process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
process.argv.splice(2, 0, 'up');
await import('../dist/gantry.js');
