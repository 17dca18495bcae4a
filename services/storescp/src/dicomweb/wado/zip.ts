import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { type DicomObject, DicomScanner, Tag } from '@gantry/dicom';
import { Dicomdir, DicomdirError } from '@gantry/dicom/dicomdir';
import type { ServiceContext } from '@gantry/runtime';
import type { FastifyReply } from 'fastify';
import { ZipFile } from 'yazl';
import { countSent } from '../../deliver/metrics.ts';
import { prepareAll, type SendOptions } from '../../deliver/representation.ts';
import type { Chunks } from '../../deliver/streams.ts';
import { type Selection, selectObjects } from '../../index/query/selection.ts';
import { sendBody } from '../http/respond.ts';

type File = [name: string, content: Chunks];

/** PS3.10 8.2: each part of a File ID has at most eight capitals and digits. */
const numbered = (letter: string, number: number) => letter + String(number).padStart(7, '0');

function list(dicomdir: Dicomdir, object: DicomObject, fileId: string[]): void {
  // A value is a view of the chunk that it came in, which its record would keep in memory.
  for (const [element, owner] of [...object.dataSet.walk()]) {
    if (element.kind === 'value') owner.put({ ...element, bytes: Buffer.from(element.bytes) });
  }
  try {
    dicomdir.add(object, fileId);
  } catch (error) {
    // A private SOP class has no directory record, but its file belongs to the study.
    if (!(error instanceof DicomdirError)) throw error;
  }
}

async function* scanned(chunks: Chunks, scanner: DicomScanner) {
  for await (const chunk of chunks) {
    if (!scanner.stopped) await scanner.write(chunk);
    yield chunk;
  }
}

/** The DICOMDIR comes last, as it is made from the files while they pass. */
async function* fileSet(
  context: ServiceContext,
  selection: Selection,
  options: SendOptions,
): AsyncGenerator<File> {
  const dicomdir = new Dicomdir({ invent: true });
  const series = new Set<string>();
  let count = 0;
  for await (const { stored, open } of prepareAll(
    context,
    selectObjects(context.database, selection),
    () => options,
  )) {
    const fileId = [
      'DICOM',
      numbered('S', series.add(stored.seriesUid).size),
      numbered('I', ++count),
    ];
    const { chunks } = await open();
    const scanner = new DicomScanner({ format: 'file', stopAfter: Tag.PixelData - 1 });
    yield [fileId.join('/'), scanned(chunks, scanner)];
    list(dicomdir, await scanner.end(), fileId);
    countSent(context, 'wado', 'http', 'sent');
  }
  yield ['DICOMDIR', [dicomdir.write()]];
}

/** Adds one file at a time, so that nothing is read ahead of the client. */
async function fill(zip: ZipFile, files: AsyncIterable<File>, signal: AbortSignal) {
  for await (const [name, chunks] of files) {
    // yazl keeps each file's stream to the end, so that must hold no reference to its source.
    const content = new PassThrough();
    zip.addReadStream(content, name, { compressionLevel: 1 });
    for await (const chunk of chunks) {
      if (!content.write(chunk)) await once(content, 'drain', { signal });
    }
    await once(content.end(), 'end', { signal });
  }
  zip.end();
}

async function* zipped(files: AsyncIterable<File>): AsyncGenerator<Uint8Array> {
  const zip = new ZipFile();
  const output = zip.outputStream.pipe(new PassThrough());
  const ended = new AbortController();
  zip.on('error', (error) => output.destroy(error));
  fill(zip, files, ended.signal).catch((error) => output.destroy(error));
  try {
    yield* output;
  } finally {
    ended.abort();
  }
}

export function sendZip(
  context: ServiceContext,
  reply: FastifyReply,
  selection: Selection,
  options: SendOptions,
  studyUid = selection.studyUids?.[0] ?? 'study',
) {
  const name = studyUid.replace(/[^\w.]/g, '_');
  reply.header('content-disposition', `attachment; filename="${name}.zip"`);
  return sendBody(context.log, reply, {
    contentType: 'application/zip',
    body: zipped(fileSet(context, selection, options)),
  });
}
