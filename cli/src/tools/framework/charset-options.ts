import type { Unmappable } from '@gantry/dicom';
import { type OptionGroup, option } from './options.ts';

export interface LossSettings {
  transliterate?: boolean;
  discard?: boolean;
}

/** `-Ct -Cd`. */
export const lossOptions: OptionGroup<LossSettings> = {
  title: 'Characters that the target character set lacks (by default an error)',
  options: [
    option('-Ct --transliterate', 'write the nearest ones, or ?', (settings) => {
      settings.transliterate = true;
    }),
    option('-Cd --discard-illegal', 'leave them out, unless -Ct is given too', (settings) => {
      settings.discard = true;
    }),
  ],
};

export function unmappableOf({ transliterate, discard }: LossSettings): Unmappable {
  if (transliterate) return 'transliterate';
  return discard ? 'discard' : 'error';
}
