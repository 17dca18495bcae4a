import { UsageError } from './errors.ts';
import { flag, integer, type OptionGroup, onlyWhen, option } from './options.ts';

/** How a command writes a DICOM file. */
export interface OutputSettings {
  /** `file` keeps the meta information that was read; `newMeta` makes it afresh. */
  format: 'newMeta' | 'file' | 'dataset';
  transferSyntax: 'same' | 'little' | 'big' | 'implicit' | 'deflated' | 'ge';
  compressionLevel: number;
  newVrs: boolean;
  groupLengths: 'recalculate' | 'create' | 'remove';
  lengths: 'explicit' | 'undefined';
  padding: 'retain' | 'remove' | { file: number; item: number };
}

export function outputDefaults(): OutputSettings {
  return {
    format: 'newMeta',
    transferSyntax: 'same',
    compressionLevel: 6,
    newVrs: true,
    groupLengths: 'recalculate',
    lengths: 'explicit',
    padding: 'retain',
  };
}

/** `+F -F`. */
export const outputFormatOptions: OptionGroup<OutputSettings> = {
  title: 'Output format',
  options: [
    flag('+F --write-file', 'write a Part 10 file', { format: 'file' }),
    flag('-F --write-dataset', 'write a bare data set', { format: 'dataset' }),
  ],
};

/** `+t= +te +tb +ti +td +cl`. */
export const outputSyntaxOptions: OptionGroup<OutputSettings> = {
  title: 'Output transfer syntax',
  options: [
    flag('+t= --write-xfer-same', 'that of the input (default)', { transferSyntax: 'same' }),
    flag('+te --write-xfer-little', 'explicit VR little endian', { transferSyntax: 'little' }),
    flag('+tb --write-xfer-big', 'explicit VR big endian', { transferSyntax: 'big' }),
    flag('+ti --write-xfer-implicit', 'implicit VR little endian', { transferSyntax: 'implicit' }),
    flag('+td --write-xfer-deflated', 'deflated explicit VR little endian', {
      transferSyntax: 'deflated',
    }),
    option('+cl --compression-level LEVEL', 'with +td: 0 to 9 (default 6)', (settings, level) => {
      settings.compressionLevel = integer(level, 0, 9);
    }),
  ],
  check({ transferSyntax }, given) {
    const deflated = transferSyntax === 'deflated';
    onlyWhen(given, ['--compression-level'], deflated, 'with --write-xfer-deflated');
  },
};

/** `+u -u`. */
export const newVrOptions: OptionGroup<OutputSettings> = {
  title: 'VRs added after 1993',
  options: [
    flag('+u --enable-new-vr', 'write them (default)', { newVrs: true }),
    flag('-u --disable-new-vr', 'write OB in their place', { newVrs: false }),
  ],
};

/** `+g= +g -g`. */
export const groupLengthOptions: OptionGroup<OutputSettings> = {
  title: 'Group length elements',
  options: [
    flag('+g= --group-length-recalc', 'update those that exist (default)', {
      groupLengths: 'recalculate',
    }),
    flag('+g --group-length-create', 'give every group one', { groupLengths: 'create' }),
    flag('-g --group-length-remove', 'write none', { groupLengths: 'remove' }),
  ],
};

/** `+e -e`. */
export const lengthOptions: OptionGroup<OutputSettings> = {
  title: 'Sequences and items',
  options: [
    flag('+e --length-explicit', 'state their lengths (default)', { lengths: 'explicit' }),
    flag('-e --length-undefined', 'end them with delimiters', { lengths: 'undefined' }),
  ],
};

/** `-p= -p +p`. */
export const paddingOptions: OptionGroup<OutputSettings> = {
  title: 'Trailing padding',
  options: [
    flag('-p= --padding-retain', 'keep it as it is', { padding: 'retain' }),
    flag('-p --padding-off', 'remove it', { padding: 'remove' }),
    option(
      '+p --padding-create FILE ITEM',
      'pad the file to a multiple of FILE bytes and each item to one of ITEM bytes',
      (settings, file, item) => {
        settings.padding = { file: integer(file), item: integer(item) };
        if (settings.padding.file % 2 || settings.padding.item % 2) {
          throw new UsageError('both sizes must be even');
        }
      },
    ),
  ],
  check({ format, padding }, given) {
    const allowed = format !== 'dataset' || padding === 'remove';
    onlyWhen(given, ['--padding-retain', '--padding-create'], allowed, 'without --write-dataset');
  },
};
