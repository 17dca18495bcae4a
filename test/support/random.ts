export type Random = () => number;

/** Park and Miller's generator, from GANTRY_TEST_SEED. Its numbers are between 0 and 1. */
export function seededRandom(): Random {
  let state = Number(process.env.GANTRY_TEST_SEED ?? 1) % 2147483646 || 1;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}
