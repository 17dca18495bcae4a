import {
  type CharacterSet,
  characterSetOf,
  convertCharacterSet,
  type DataSet,
  isPlainAscii,
  Tag,
  UTF8,
  vrInfo,
} from '@gantry/dicom';
import { ExitCode, ToolError, UsageError } from './errors.ts';
import { flag, type OptionGroup, option } from './options.ts';

/** What the commands that write XML or HTML do about an undeclared character set. */
export interface CharsetSettings {
  assumed?: string;
  checkAll?: boolean;
  utf8?: boolean;
}

const ALIASES = new Map([
  ['latin-1', 'ISO_IR 100'],
  ['latin-2', 'ISO_IR 101'],
  ['latin-3', 'ISO_IR 109'],
  ['latin-4', 'ISO_IR 110'],
  ['latin-5', 'ISO_IR 148'],
  ['cyrillic', 'ISO_IR 144'],
  ['arabic', 'ISO_IR 127'],
  ['greek', 'ISO_IR 126'],
  ['hebrew', 'ISO_IR 138'],
]);

/** `+Cr +Ca +U8` and `--charset-check-all`, whose short form not every command has. */
export function charsetOptions(checkAllSpelling: string): OptionGroup<CharsetSettings> {
  return {
    title: 'Character set',
    options: [
      flag('+Cr --charset-require', 'text beyond ASCII needs a declared one (default)', {
        assumed: undefined,
      }),
      option(
        '+Ca --charset-assume TERM',
        'assume this one, such as "ISO_IR 100" or latin-1',
        (settings, name) => {
          settings.assumed = ALIASES.get(name) ?? name;
          if (!characterSetOf(settings.assumed).known)
            throw new UsageError(`${name} is not a DICOM character set`);
        },
      ),
      flag(checkAllSpelling, 'look for such text in every string VR, not only in names and texts', {
        checkAll: true,
      }),
      flag('+U8 --convert-to-utf8', 'convert the text to UTF-8 first', { utf8: true }),
    ],
  };
}

/** Changes what the bytes of each value are taken to mean. */
export function reinterpret(dataSet: DataSet, choose: (own: CharacterSet) => CharacterSet): void {
  for (const [element, owner] of [...dataSet.walk()]) {
    if (element.kind === 'value')
      owner.put({ ...element, characterSet: choose(element.characterSet) });
  }
}

export function settleCharset(
  dataSet: DataSet,
  { assumed, checkAll, utf8 }: CharsetSettings,
): void {
  const undeclared = [...dataSet.walk()].some(([element]) => {
    if (element.kind !== 'value' || element.characterSet.term) return false;
    const { type, localized } = vrInfo[element.vr];
    return (checkAll ? type === 'text' : localized) && !isPlainAscii(element.bytes);
  });
  if (undeclared && !dataSet.text(Tag.SpecificCharacterSet)) {
    if (!assumed) {
      throw new ToolError(
        'the file has text beyond ASCII but no Specific Character Set: use --charset-assume',
        ExitCode.CannotRender,
      );
    }
    reinterpret(dataSet, (own) => (own.term ? own : characterSetOf(assumed)));
    dataSet.set(Tag.SpecificCharacterSet, assumed);
  }
  if (utf8) convertCharacterSet(dataSet, UTF8.term);
}
