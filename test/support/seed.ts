import fc from 'fast-check';

// Property tests are repeatable; GANTRY_TEST_SEED explores other inputs.
fc.configureGlobal({ seed: Number(process.env.GANTRY_TEST_SEED ?? 20260101) });
