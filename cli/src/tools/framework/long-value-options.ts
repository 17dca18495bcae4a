import { flag, integer, type OptionGroup, option } from './options.ts';

export interface LongValueSettings {
  loadAll: boolean;
  maxLength: number;
}

export const longValueDefaults = (loadAll: boolean): LongValueSettings => ({
  loadAll,
  maxLength: 4096,
});

export const maxLoadedLength = ({ loadAll, maxLength }: LongValueSettings): number =>
  loadAll ? Infinity : maxLength;

/** `+M -M +R`. */
export function longValueOptions(loadAllByDefault: boolean): OptionGroup<LongValueSettings> {
  const [all, short] = loadAllByDefault ? [' (default)', ''] : ['', ' (default)'];
  return {
    title: 'Long values',
    options: [
      flag('+M --load-all', `include them${all}`, { loadAll: true }),
      flag('-M --load-short', `mark them as not loaded${short}`, { loadAll: false }),
      option(
        '+R --max-read-length KB',
        'a value is long above this size (default 4)',
        (settings, size) => {
          settings.maxLength = integer(size, 4, 4194302) * 1024;
        },
      ),
    ],
  };
}
