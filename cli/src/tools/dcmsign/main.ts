import { findSignatures, settlePadding, signaturePurposes } from '@gantry/dicom/signature';
import { loadDicom, saveDicom } from '../framework/dicom-files.ts';
import { defineTool, ExitCode, UsageError } from '../framework/index.ts';
import { insertTimestamp, removeSignatures } from './edit.ts';
import { groups } from './options.ts';
import { defaults, type Settings } from './settings.ts';
import { signObject } from './sign.ts';
import { verifyAll } from './verify.ts';

export const run = defineTool<Settings>({
  name: 'dcmsign',
  summary: 'sign DICOM files, and verify, timestamp or remove their signatures',
  parameters: [
    { name: 'IN', help: 'the DICOM file, or - for standard input', optional: true },
    { name: 'OUT', help: 'where the changed file goes; not with --verify', optional: true },
  ],
  defaults,
  groups,
  async main(settings, [input, output], context) {
    const { command } = settings;
    if (settings.listPurposes) {
      const lines = signaturePurposes.map((name, at) => `${String(at + 1).padStart(4)}: ${name}\n`);
      context.print(lines.join(''));
      return ExitCode.Success;
    }
    if (input === undefined) throw new UsageError('IN is missing');
    const load = () => loadDicom(context, input, settings.input, ExitCode.CannotReadInputFile);
    if (command.name === 'verify') {
      if (output !== undefined) throw new UsageError('--verify writes no file, so takes no OUT');
      return verifyAll(context, load().dataSet, settings);
    }
    if (output === undefined) throw new UsageError('OUT is missing');
    let object = load();
    settlePadding(object.dataSet, findSignatures(object.dataSet).length > 0);
    if (command.name === 'sign') object = await signObject(context, object, command, settings);
    if (command.name === 'remove') removeSignatures(context, object.dataSet, command.uid);
    if (command.name === 'timestamp') await insertTimestamp(context, object.dataSet, command);
    saveDicom(context, output, object, settings.output, ExitCode.CannotWriteOutputFile);
    return ExitCode.Success;
  },
});
