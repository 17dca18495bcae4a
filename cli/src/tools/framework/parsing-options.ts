import { type BufferReadOptions, type DicomObject, parseTag } from '@gantry/dicom';
import { tidy } from '@gantry/dicom/dump';
import { UsageError } from './errors.ts';
import type { InputSettings } from './input-options.ts';
import type { Log } from './log.ts';
import { flag, type OptionGroup, option } from './options.ts';

/** How dcmdump and dcmconv deal with data that breaks the rules. */
export interface ParsingSettings extends BufferReadOptions {
  stopAfter?: number;
  recover: boolean;
  correct: boolean;
}

export function parsingDefaults(): ParsingSettings {
  return { useMetaLength: true, requireEncapsulation: true, recover: false, correct: true };
}

export function tagArgument(text: string): number {
  const tag = parseTag(text.replace(/^RETIRED_/, ''));
  if (tag === undefined) throw new UsageError(`"${text}" is neither gggg,eeee nor a keyword`);
  return tag;
}

export const parsingOptions: OptionGroup<ParsingSettings> = {
  title: 'Faulty input',
  options: [
    flag(
      '+ml --use-meta-length',
      'the meta information ends where its group length says (default)',
      { useMetaLength: true },
    ),
    flag('-ml --ignore-meta-length', 'it ends where group 0002 ends', { useMetaLength: false }),
    flag('+ao --accept-odd-length', 'believe an odd length (default)', { assumeEvenLength: false }),
    flag('+ae --assume-even-length', 'add one to an odd length', { assumeEvenLength: true }),
    flag('+ev --use-explicit-vr', 'believe the VRs in the file (default)', {
      preferDictionaryVr: false,
    }),
    flag('-ev --ignore-explicit-vr', "take the dictionary's VRs", { preferDictionaryVr: true }),
    flag('+vr --treat-as-unknown', 'a non-standard VR counts as UN (default)', {
      assumeImplicitVr: false,
    }),
    flag('-vr --assume-implicit', 'a non-standard VR marks an element in implicit VR', {
      assumeImplicitVr: true,
    }),
    flag('+ui --enable-cp246', 'UN of undefined length holds implicit VR (default)', {
      explicitUnSequences: false,
    }),
    flag('-ui --disable-cp246', 'it holds explicit VR', { explicitUnSequences: true }),
    flag(
      '-sq --maxlength-dict',
      'a private element of undefined length has its dictionary VR (default)',
      { privateUndefinedLengthAsSequence: false },
    ),
    flag('+sq --maxlength-seq', 'it is a sequence', { privateUndefinedLengthAsSequence: true }),
    flag('-rd --use-delim-items', 'a delimiter must match what it ends (default)', {
      replaceWrongDelimiters: false,
    }),
    flag('+rd --replace-wrong-delim', 'either delimiter ends whatever is open', {
      replaceWrongDelimiters: true,
    }),
    flag('-oi --illegal-obow-rej', 'OB or OW of undefined length is an error (default)', {
      undefinedLengthBinaryAsSequence: false,
    }),
    flag('+oi --illegal-obow-conv', 'it is a sequence', { undefinedLengthBinaryAsSequence: true }),
    flag('-vi --illegal-voi-rej', 'a VOI LUT Sequence of VR OW is not opened (default)', {
      voiLutAsSequence: false,
    }),
    flag('+vi --illegal-voi-conv', 'it is read as a sequence', { voiLutAsSequence: true }),
    flag('-pe --abort-expl-pixdata', 'compressed pixel data must come in fragments (default)', {
      requireEncapsulation: true,
    }),
    flag('+pe --use-expl-pixdata', 'it may have a defined length', { requireEncapsulation: false }),
    flag('+Ep --ignore-parse-errors', 'on a fault, warn and go on with what came before it', {
      recover: true,
    }),
    flag('-Ep --handle-parse-errors', 'a fault is an error (default)', { recover: false }),
    option(
      '+st --stop-after-elem TAG',
      'read no further than this top-level element',
      (settings, tag) => {
        settings.stopAfter = tagArgument(tag);
      },
    ),
    option('+sb --stop-before-elem TAG', 'read only what comes before it', (settings, tag) => {
      settings.stopAfter = tagArgument(tag) - 1;
    }),
    flag('+dc --enable-correction', 'pad odd values, and take spaces out of UIDs (default)', {
      correct: true,
    }),
    flag('-dc --disable-correction', 'leave values as they are', { correct: false }),
    flag('+bd --bitstream-deflated', 'deflated data has no header (default)', {
      zlibHeader: false,
    }),
    flag('+bz --bitstream-zlib', 'deflated data has a zlib header', { zlibHeader: true }),
  ],
};

export function withParsing(
  input: InputSettings,
  parsing: ParsingSettings,
  log: Log,
): InputSettings {
  const onError = (error: Error) => log.warn(`the rest is left out: ${error.message}`);
  return { ...input, parsing: { ...parsing, onError: parsing.recover ? onError : undefined } };
}

export function tidyObject({ meta, dataSet }: DicomObject, correct: boolean, log: Log): void {
  if (meta) tidy(meta, correct, log.warn);
  tidy(dataSet, correct, log.warn);
}
