import type { JobKind, ServiceContext } from '@gantry/runtime';
import { pause } from '@gantry/runtime';
import { countFiles } from '../index/files.ts';
import { inspectFile } from '../integrity/damage.ts';
import { indexedFiles } from '../integrity/verify.ts';

/** Reads every stored file back, slowly, and then rests. A restart goes on where it was. */
export function scrubJob(context: ServiceContext): JobKind {
  const { database, site } = context;
  const settings = () => site.current.spec.storage.scrub;
  return {
    enabled: () => settings().mebibytesPerSecond > 0,
    async run({ progress, report, signal }) {
      if (!progress.position) report({ done: 0, total: await countFiles(database) });
      let done = progress.position ? progress.done : 0;
      for await (const { file, position } of indexedFiles(database, progress.position)) {
        const { mebibytesPerSecond } = settings();
        if (mebibytesPerSecond === 0 || signal.aborted) return { againInSeconds: 0 };
        const turn = pause((1000 * file.size) / (mebibytesPerSecond * 2 ** 20), signal);
        await inspectFile(context, file);
        report({ done: ++done, position });
        await turn;
      }
      report({ position: '' });
      return { againInSeconds: settings().pauseHours * 3600 };
    },
  };
}
