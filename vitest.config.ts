import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const common = {
  testTimeout: 60_000,
  hookTimeout: 120_000,
  globalSetup: ['test/support/global-setup.ts'],
  setupFiles: ['test/support/each-file.ts'],
};
const exclude = ['**/node_modules/**', 'dist/**'];

/** Each of these takes minutes, and would prolong the run by that if it began last. */
const longest = /test\/(cluster\/cluster|faults\/faults|identity\/outages)\.peer/;

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const rank = ({ moduleId }: TestSpecification) => (longest.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    sequence: { sequencer: LongestFirst },
    maxWorkers: 2,
    // A test that starts a site does not import the code that it tests.
    forceRerunTriggers: ['**/src/**/*.ts'],
    coverage: {
      include: ['{cli,operator}/src/**/*.ts', '{packages,services}/*/src/**/*.ts'],
      exclude: ['**/testing/**'],
      reporter: ['text-summary', 'html'],
    },
    projects: [
      {
        // Needs only Node.
        test: {
          ...common,
          name: 'quick',
          include: ['**/*.test.ts'],
          exclude: [...exclude, '**/*.{peer,long}.test.ts'],
        },
      },
      // Needs only Node too, but would take `npm test` beyond its six minutes.
      { test: { ...common, name: 'long', include: ['**/*.long.test.ts'], exclude } },
      {
        // Needs the outside programs of test/peers/install.sh. They have races of their own, so CI
        // tries a failed test once more, and its report says so.
        test: {
          ...common,
          retry: process.env.CI ? 1 : 0,
          name: 'peers',
          include: ['**/*.peer.test.ts'],
          exclude,
        },
      },
    ],
  },
});
