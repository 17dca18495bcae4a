import { afterAll, beforeAll, beforeEach, describe, type RunnerTestCase, vi } from 'vitest';
import { testImage } from './rig/image.ts';
import { cluster, IMAGE, inside, namespaced, OPERATOR, PATIENCE_MS } from './scenarios/context.ts';
import devices from './scenarios/devices.ts';
import exam from './scenarios/exam.ts';
import { imaging } from './scenarios/general.ts';
import install from './scenarios/install.ts';
import { monitoring, startPrometheus } from './scenarios/monitoring.ts';
import reconciling from './scenarios/reconciling.ts';
import releaseUpgrade from './scenarios/release-upgrade.ts';
import resilience from './scenarios/resilience.ts';
import restore from './scenarios/restore.ts';
import startSite from './scenarios/start-site.ts';
import trial from './scenarios/trial.ts';
import uninstall from './scenarios/uninstall.ts';
import upgrade from './scenarios/upgrade.ts';
import validation from './scenarios/validation.ts';

vi.setConfig({ testTimeout: 2 * PATIENCE_MS });

beforeAll(async () => inside.addImage(IMAGE, await testImage()), 4 * PATIENCE_MS);
beforeAll(() => Promise.all([namespaced(OPERATOR).create(), imaging.create()]), PATIENCE_MS);
afterAll(() => cluster.stop());

/** The step that has failed, unless it has passed when it was tried again. */
let failed: RunnerTestCase | undefined;
beforeEach(({ onTestFailed, skip, task }) => {
  if (failed === task) failed = undefined;
  // The run has failed already, and what follows would only wait for what that step left undone.
  if (failed && !process.env.GANTRY_TEST_KEEP_GOING) skip('an earlier step failed');
  onTestFailed(async () => {
    failed = task;
    for (const [pod, log] of Object.entries(await inside.logs())) {
      console.error(`--- ${pod}\n${log.slice(-2_000)}`);
    }
  });
});

describe('upgrading from a release', releaseUpgrade);
describe('installing the chart', install);
describe('the CRDs', validation);
describe('starting a site', startSite);
describe('scraping', startPrometheus);
describe('exams', exam);
describe('devices', devices);
describe('monitoring', monitoring);
describe('restoring a site', restore);
describe('the operator under strain', resilience);
describe('upgrading the chart', upgrade);
describe('a second site', trial);
describe('reconciling', reconciling);
describe('uninstalling the chart', uninstall);
