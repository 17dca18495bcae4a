import type { DataSet } from '@gantry/dicom';
import { type ReadReportOptions, type Report, ReportError, readReport } from '@gantry/dicom/sr';
import { ExitCode, ToolError, UsageError } from './errors.ts';
import type { Log } from './log.ts';
import { flag, type OptionGroup } from './options.ts';

export interface ReportSettings extends ReadReportOptions {
  showItems?: boolean;
}

/** `-Ip -Er -Ev -Ec -Ee -Ei -Dv`. */
export const reportOptions: OptionGroup<ReportSettings> = {
  title: 'Faulty reports',
  options: [
    flag('-Ip --processing-details', 'with -v: name each item as it is read', { showItems: true }),
    flag('-Er --unknown-relationship', 'let a missing or unknown relationship type pass', {
      acceptUnknownRelationships: true,
    }),
    flag('-Ev --invalid-item-value', 'let a wrong value pass', { acceptInvalidValues: true }),
    flag('-Ec --ignore-constraints', 'let relationships pass that the SOP class forbids', {
      ignoreConstraints: true,
    }),
    flag('-Ee --ignore-item-errors', 'keep an item whatever is missing or wrong in it', {
      ignoreItemErrors: true,
    }),
    flag('-Ei --skip-invalid-items', 'leave out a faulty item and all below it', {
      skipInvalidItems: true,
    }),
    flag('-Dv --disable-vr-checker', 'do not check that values fit their VR', {
      skipVrCheck: true,
    }),
  ],
};

export function parseReport(
  dataSet: DataSet,
  path: string,
  settings: ReportSettings,
  log: Log,
): Report {
  if (settings.showItems && !log.enabled('info')) {
    throw new UsageError('--processing-details is only allowed with --verbose');
  }
  const onItem = (position: string) => log.info(`reading content item ${position}`);
  try {
    return readReport(dataSet, {
      ...settings,
      warn: log.warn,
      onItem: settings.showItems ? onItem : undefined,
    });
  } catch (cause) {
    if (!(cause instanceof ReportError)) throw cause;
    throw new ToolError(`${path} is not a valid report: ${cause.message}`, ExitCode.CannotRender, {
      cause,
    });
  }
}
