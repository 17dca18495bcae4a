export type Random = () => number;

/** Park and Miller's generator, from GANTRY_TEST_SEED plus an offset. Its numbers are between 0 and 1. */
export function seededRandom(offset = 0): Random {
  let state = (Number(process.env.GANTRY_TEST_SEED ?? 1) + offset) % 2147483646 || 1;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}
