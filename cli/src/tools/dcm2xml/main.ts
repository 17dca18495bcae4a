import type { DicomObject } from '@gantry/dicom';
import {
  adoptMarkupEncoding,
  dataSetPieces,
  documentTypeDefinition,
  filePieces,
  nativeModelPieces,
} from '@gantry/dicom/xml/write';
import { xmlDeclaration } from '@gantry/xml';
import { settleCharset } from '../framework/declared-charset.ts';
import { loadDicom } from '../framework/dicom-files.ts';
import { defineTool, ExitCode, inputDefaults, type ToolContext } from '../framework/index.ts';
import { longValueDefaults, maxLoadedLength } from '../framework/long-value-options.ts';
import { tidyObject } from '../framework/parsing-options.ts';
import { groups, type Settings } from './options.ts';

function documentType(root: string, { dtd, dtdFile }: Settings, context: ToolContext): string {
  if (dtd !== 'embed') return dtd ? `<!DOCTYPE ${root} SYSTEM "dcm2xml.dtd">\n` : '';
  const content = dtdFile ? context.readInput(dtdFile).toString() : documentTypeDefinition();
  return `<!DOCTYPE ${root} [\n${content}]>\n`;
}

function* body(object: DicomObject, settings: Settings, context: ToolContext): Generator<string> {
  const { native, writeBinary, encoding } = settings;
  const plain = writeBinary ? 'hex' : undefined;
  const binary = encoding === 'base64' ? encoding : plain;
  const options = {
    ...settings,
    binary,
    maxLoadedLength: maxLoadedLength(settings.longValues),
  } as const;
  if (native) {
    yield* nativeModelPieces(object.dataSet, options);
    return;
  }
  const bare = settings.input.format === 'dataset';
  yield documentType(bare ? 'data-set' : 'file-format', settings, context);
  yield* bare ? dataSetPieces(object.dataSet, options) : filePieces(object, options);
}

function* encoded(
  object: DicomObject,
  settings: Settings,
  context: ToolContext,
): Generator<Buffer> {
  const { label, encode } = adoptMarkupEncoding(object.dataSet);
  let text = `${xmlDeclaration(label || 'UTF-8')}\n`;
  for (const piece of body(object, settings, context)) {
    text += piece;
    if (text.length < 1 << 16) continue;
    yield encode(text);
    text = '';
  }
  yield encode(text);
}

export const run = defineTool<Settings>({
  name: 'dcm2xml',
  summary: 'write a DICOM file as XML',
  parameters: [
    { name: 'IN', help: 'the DICOM file, or - for standard input' },
    { name: 'OUT', help: 'the XML; standard output by default', optional: true },
  ],
  defaults: () => ({ input: inputDefaults(), longValues: longValueDefaults(false) }),
  groups,
  main(settings, [from = '', to = '-'], context) {
    const object = loadDicom(context, from, settings.input, ExitCode.CannotLoadForXml);
    tidyObject(object, true, context.log);
    settleCharset(object.dataSet, settings);
    context.writeOutput(to, encoded(object, settings, context));
    return 0;
  },
});
