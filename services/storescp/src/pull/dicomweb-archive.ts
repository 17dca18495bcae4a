import type { IncomingMessage } from 'node:http';
import type { Attributes, DataSet, DicomJson } from '@gantry/dicom';
import { Tag } from '@gantry/dicom';
import { describeError, openRequest, readAtMost } from '@gantry/runtime';
import type { HospitalSiteSpec } from '@gantry/site';
import { z } from 'zod';
import { textOf } from '../filing/patient-changes.ts';
import { readLeniently } from '../index/attributes.ts';
import { parseMediaType } from '../multipart/media-types.ts';
import { readMultipart } from '../multipart/reader.ts';
import type { Ingest } from '../store/ingest.ts';
import type { OtherArchive, RemoteInstance } from './other-archive.ts';
import { instanceIn, PartialAnswerError, UnreachableError } from './other-archive.ts';

const PAGE = 500;
const SILENCE_MS = 120_000;
const MAX_PAGE_BYTES = 64 * 2 ** 20;

type Settings = HospitalSiteSpec['dicomwebArchives'][number];

const matchList = z.array(
  z.custom<DicomJson>((value) => typeof value === 'object' && value !== null),
);

export class DicomwebArchive implements OtherArchive {
  constructor(
    private readonly ingest: Ingest,
    private readonly settings: Settings,
    private readonly signal: AbortSignal,
  ) {}

  findStudies(keys: Attributes): Promise<DataSet[]> {
    const query = Object.entries(keys).map(([keyword, value]): [string, string] =>
      value === null ? ['includefield', keyword] : [keyword, String(value)],
    );
    return this.#search('/studies', query, Tag.StudyInstanceUID);
  }

  async listInstances(studyUid: string): Promise<RemoteInstance[]> {
    const path = `/studies/${encodeURIComponent(studyUid)}/instances`;
    const matches = await this.#search(
      path,
      [['includefield', 'SeriesInstanceUID']],
      Tag.SOPInstanceUID,
    );
    return matches.map((match) => instanceIn(match));
  }

  async retrieve(studyInstanceUid: string, seriesUid: string): Promise<void> {
    const path = `/studies/${encodeURIComponent(studyInstanceUid)}/series/${encodeURIComponent(seriesUid)}`;
    const response = await this.#get(
      path,
      'multipart/related; type="application/dicom"; transfer-syntax=*',
    );
    const sender = {
      callingAeTitle: this.settings.name,
      calledAeTitle: '',
      address: response.socket.remoteAddress ?? '',
    };
    let refusal = '';
    try {
      const boundary = parseMediaType(response.headers['content-type'] ?? '').parameters.get(
        'boundary',
      );
      if (!boundary) throw new PartialAnswerError('its answer is not multipart/related');
      for await (const { body } of readMultipart(response, boundary)) {
        const { outcome, comment } = await this.ingest.ingestFile({
          sender,
          studyInstanceUid,
          file: body,
        });
        if (outcome === 'refused') refusal = comment;
      }
    } finally {
      response.destroy();
    }
    if (refusal) throw new PartialAnswerError(`an instance was refused: ${refusal}`);
  }

  async close(): Promise<void> {}

  /** Until a page brings nothing new, as a server may give fewer than was asked for, or ignore `offset`. */
  async #search(path: string, query: [string, string][], uidTag: number): Promise<DataSet[]> {
    const matches = new Map<string, DataSet>();
    for (let offset = 0; ; ) {
      const parameters = new URLSearchParams([
        ...query,
        ['limit', `${PAGE}`],
        ['offset', `${offset}`],
      ]);
      const text = String(
        await readAtMost(
          await this.#get(`${path}?${parameters}`, 'application/dicom+json'),
          MAX_PAGE_BYTES,
        ),
      );
      const page = matchList
        .parse(JSON.parse(text.trim() || '[]'))
        .map((json) => readLeniently(json));
      const before = matches.size;
      for (const match of page) matches.set(textOf(match, uidTag), match);
      if (matches.size === before && page.length >= PAGE)
        throw new PartialAnswerError('it ignores offset', [...matches.values()]);
      if (matches.size === before) return [...matches.values()];
      offset += page.length;
    }
  }

  async #get(path: string, accept: string): Promise<IncomingMessage> {
    const { secrets } = this.ingest.context;
    const { url, secretName } = this.settings;
    const response = await (async () => {
      const authorization = secretName && (await secrets.readText(secretName, 'authorization'));
      const headers = { accept, ...(authorization && { authorization }) };
      const options = { headers, ca: await secrets.authority(this.settings), signal: this.signal };
      return openRequest(url.replace(/\/$/, '') + path, { ...options, silenceMs: SILENCE_MS });
    })().catch((cause) => {
      throw new UnreachableError(describeError(cause), { cause });
    });
    const { statusCode = 0 } = response;
    if (statusCode === 200 || statusCode === 204) return response;
    response.destroy();
    const isOfAll =
      [401, 403, 429, 502, 503].includes(statusCode) ||
      (statusCode !== 500 && path.startsWith('/studies?'));
    throw new (isOfAll ? UnreachableError : PartialAnswerError)(`it answered HTTP ${statusCode}`);
  }
}
