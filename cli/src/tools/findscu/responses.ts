import { join } from 'node:path';
import {
  convertCharacterSet,
  createFileMeta,
  type DataSet,
  generateUid,
  Tag,
  UTF8,
  writeDicom,
} from '@gantry/dicom';
import { dumpDataSet } from '@gantry/dicom/dump';
import { adoptMarkupEncoding, dataSetXml } from '@gantry/dicom/xml/write';
import { xmlDeclaration } from '@gantry/xml';
import { ExitCode, type ToolContext } from '../framework/index.ts';
import { createLog, type Log } from '../framework/log.ts';
import type { Settings } from './options.ts';

export interface Found {
  number: number;
  statusText: string;
  dataSet: DataSet;
  transferSyntax: string;
}

/** Shows and extracts the responses of all queries. */
export class Responses {
  readonly #settings: Settings;
  readonly #context: ToolContext;
  readonly #shown: Log | undefined;
  #extracted = 0;

  constructor(settings: Settings, context: ToolContext) {
    this.#settings = settings;
    this.#context = context;
    const { log } = context;
    // Responses are the command's result, so they are logged without -v too.
    const loud = log.enabled('warn') ? createLog('info', context.printError) : log;
    this.#shown = (settings.show ?? settings.extract === 'none') ? loud : undefined;
  }

  /** Takes all responses. A single XML file is written as they come, and only if all do. */
  async take(found: AsyncIterable<Found>): Promise<void> {
    const { extract } = this.#settings;
    const pieces = this.#process(found);
    if (typeof extract === 'object') {
      await this.#context.streamOutput(extract.xmlFile, pieces, ExitCode.CannotWriteOutputFile);
    } else for await (const _ of pieces);
  }

  async *#process(all: AsyncIterable<Found>): AsyncGenerator<Buffer> {
    const { extract, extractLimit } = this.#settings;
    yield Buffer.from(`${xmlDeclaration()}\n<responses type="C-FIND">\n`);
    for await (const found of all) {
      this.#show(found);
      if (extract === 'none' || this.#extracted++ >= extractLimit) continue;
      if (typeof extract === 'object') yield Buffer.from(dataSetXml(inUtf8(found.dataSet)));
      else this.#write(found, extract);
    }
    yield Buffer.from('</responses>\n');
  }

  #show({ number, statusText, dataSet }: Found): void {
    if (!this.#shown) {
      this.#context.log.info(`Received Find Response ${number} (${statusText})`);
      return;
    }
    const dump = dumpDataSet(dataSet, { full: true, keepPadding: !this.#settings.correct });
    this.#shown.info(
      `---------------------------\nFind Response: ${number} (${statusText})\n${dump}`,
    );
  }

  #write(found: Found, format: 'dicom' | 'xml'): void {
    const name = `rsp${String(this.#extracted).padStart(4, '0')}.${format === 'xml' ? 'xml' : 'dcm'}`;
    const path = join(this.#settings.directory, name);
    this.#context.log.info(`Writing response dataset to file: ${path}`);
    const content = format === 'xml' ? asXml(found.dataSet) : asFile(found, this.#settings.model);
    this.#context.writeOutput(path, content, ExitCode.CannotWriteOutputFile);
  }
}

function inUtf8(dataSet: DataSet): DataSet {
  return dataSet.has(Tag.SpecificCharacterSet) ? convertCharacterSet(dataSet, UTF8.term) : dataSet;
}

function asXml(dataSet: DataSet): Buffer {
  const { label, encode } = adoptMarkupEncoding(dataSet);
  return encode(`${xmlDeclaration(label)}\n${dataSetXml(dataSet)}`);
}

function asFile({ dataSet, transferSyntax }: Found, model: string): Buffer {
  const meta = createFileMeta({
    transferSyntax,
    sopClassUid: model,
    sopInstanceUid: generateUid(),
  });
  return writeDicom({ dataSet, transferSyntax, meta }, { lengths: 'undefined' });
}
