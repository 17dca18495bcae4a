import type { BufferReadOptions } from '@gantry/dicom';
import { flag, type OptionGroup, onlyWhen } from './options.ts';

/** How a command reads a DICOM file. */
export interface InputSettings {
  format: 'auto' | 'file' | 'dataset';
  transferSyntax: 'auto' | 'detect' | 'little' | 'big' | 'implicit';
  convertUnknown: boolean;
  /** Set by the parsing options of dcmdump and dcmconv. */
  parsing?: BufferReadOptions;
}

export function inputDefaults(): InputSettings {
  return { format: 'auto', transferSyntax: 'auto', convertUnknown: false };
}

/** `+f +fo -f` and `-t= -td -te -tb -ti`. */
export const inputOptions: OptionGroup<InputSettings> = {
  title: 'Input format',
  options: [
    flag('+f --read-file', 'accept a Part 10 file or a bare data set (default)', {
      format: 'auto',
    }),
    flag('+fo --read-file-only', 'accept only a Part 10 file', { format: 'file' }),
    flag('-f --read-dataset', 'the input is a bare data set', { format: 'dataset' }),
    flag('-t= --read-xfer-auto', "trust the file's transfer syntax, else guess it (default)", {
      transferSyntax: 'auto',
    }),
    flag('-td --read-xfer-detect', 'guess the transfer syntax whatever the file says', {
      transferSyntax: 'detect',
    }),
    flag('-te --read-xfer-little', 'with -f: it is explicit VR little endian', {
      transferSyntax: 'little',
    }),
    flag('-tb --read-xfer-big', 'with -f: it is explicit VR big endian', { transferSyntax: 'big' }),
    flag('-ti --read-xfer-implicit', 'with -f: it is implicit VR little endian', {
      transferSyntax: 'implicit',
    }),
  ],
  check({ format, transferSyntax }, given) {
    const name = `--read-xfer-${transferSyntax}`;
    const guessed = transferSyntax === 'auto' || transferSyntax === 'detect';
    onlyWhen(given, [name], guessed || format === 'dataset', 'with --read-dataset');
  },
};

/** `-uc +uc`. */
export const unknownVrOptions: OptionGroup<InputSettings> = {
  title: 'Elements of VR UN',
  options: [
    flag('-uc --retain-un', 'leave them as they are (default)', { convertUnknown: false }),
    flag('+uc --convert-un', 'give them the VR of the dictionary', { convertUnknown: true }),
  ],
};
