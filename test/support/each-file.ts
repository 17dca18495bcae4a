import fc from 'fast-check';
import { afterAll } from 'vitest';
import { cleanUp } from './processes.ts';

// Property tests are repeatable; GANTRY_TEST_SEED explores other inputs.
fc.configureGlobal({ seed: Number(process.env.GANTRY_TEST_SEED ?? 20260101) });

afterAll(cleanUp);
