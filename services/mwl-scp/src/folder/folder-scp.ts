import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { convertCharacterSet, type DataSet, SopClass, Tag, type WriteOptions } from '@gantry/dicom';
import { matches, type Query } from '@gantry/dicom/matching';
import {
  type Acceptance,
  type AssociationRequest,
  type ContextDecision,
  ContextResult,
  type IncomingRequest,
  type ProposedContext,
  type Refusal,
  Reject,
  type Reply,
  Status,
  StatusError,
} from '@gantry/dimse';
import { parseWorklistQuery, readIdentifier, sendMatches } from '../query/answer.ts';
import { encodeText } from '../query/response-text.ts';
import { worklistResponse } from '../query/return-rules.ts';
import { MissingLockFile, whileUnlocked } from './lock-file.ts';
import { WorklistFolder } from './worklist-folder.ts';

export interface FolderOptions {
  /** Holds one folder for each called AE title. */
  root: string;
  rejectIncomplete: boolean;
  characterSet: 'as-needed' | 'latin-1' | 'of-file';
  /** Whether a sequence that is asked for without keys comes back with its items. */
  expandSequences: boolean;
  /** Whether a malformed query gets a failure status, and not just no match. */
  failOnInvalidQuery: boolean;
  /** In order of preference. */
  transferSyntaxes: readonly string[];
  encoding: WriteOptions;
  /** Pauses for testing a device, in seconds. */
  sleep: { before: number; during: number; after: number };
  log: Record<'error' | 'warn' | 'info', (message: string) => void>;
  onQuery?(identifier: DataSet, request: IncomingRequest): void;
}

const CLASSES: readonly string[] = [
  SopClass.Verification,
  SopClass.ModalityWorklistInformationModelFind,
];
const TIME_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

/** A worklist SCP over folders of `.wl` files, laid out as for DCMTK's wlmscpfs. */
export class FolderScp {
  readonly #options: FolderOptions;
  readonly #folders = new Map<string, WorklistFolder>();

  constructor(options: FolderOptions) {
    this.#options = options;
  }

  accept({ calledAeTitle, contexts }: AssociationRequest): Acceptance | Refusal {
    const { root, log } = this.#options;
    const path = join(root, calledAeTitle);
    const isName = /^[^/\\\0]+$/.test(calledAeTitle) && !/^\.\.?$/.test(calledAeTitle);
    if (!isName || !statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
      const detail = `there is no folder ${JSON.stringify(calledAeTitle)} in ${root}`;
      return { reject: Reject.CalledAeTitleNotRecognized, detail };
    }
    if (contexts.every((context) => 'refused' in this.#decide(context))) {
      return { reject: Reject.NoReason, detail: 'no presentation context is acceptable' };
    }
    return {
      context: (context) => this.#decide(context),
      handlers: {
        find: (request) => this.#find(path, request),
        onError: (error) => log.error(String(error)),
      },
    };
  }

  #decide({ abstractSyntax, transferSyntaxes }: ProposedContext): ContextDecision {
    if (!CLASSES.includes(abstractSyntax))
      return { refused: ContextResult.AbstractSyntaxNotSupported };
    const transferSyntax = this.#options.transferSyntaxes.find((it) =>
      transferSyntaxes.includes(it),
    );
    return transferSyntax
      ? { transferSyntax }
      : { refused: ContextResult.TransferSyntaxesNotSupported };
  }

  async #find(path: string, request: IncomingRequest): Promise<Reply> {
    const { log, sleep, encoding, failOnInvalidQuery } = this.#options;
    if (request.sopClassUid === SopClass.Verification)
      return { status: Status.SopClassNotSupported };
    try {
      const identifier = await readIdentifier(request);
      this.#options.onQuery?.(identifier, request);
      const query = parseWorklistQuery(identifier, TIME_ZONE);
      await pause(sleep.before);
      const items = await whileUnlocked(path, request.signal, () => this.#folder(path).items());
      const found = items.filter((item) => matches(query.keys, item, TIME_ZONE));
      log.info(`${found.length} of ${items.length} worklist items match`);
      const responses = this.#responses(found, query, identifier);
      const status = await sendMatches(request, query, responses, encoding);
      await pause(sleep.after);
      return { status };
    } catch (error) {
      if (error instanceof MissingLockFile) {
        log.error(error.message);
        throw new StatusError(Status.OutOfResources, 'The worklist folder has no lockfile');
      }
      if (!(error instanceof StatusError)) throw error;
      log.warn(`invalid query: ${error.message}`);
      if (failOnInvalidQuery) throw error;
      return { status: Status.Success };
    }
  }

  async *#responses(items: DataSet[], query: Query, identifier: DataSet): AsyncGenerator<DataSet> {
    const { characterSet, expandSequences, sleep } = this.#options;
    for (const item of items) {
      await pause(sleep.during);
      const response = worklistResponse(query.keys, item, TIME_ZONE);
      if (!expandSequences) emptyUnkeyedSequences(response, query.keys);
      const own = characterSet === 'of-file' ? item.text(Tag.SpecificCharacterSet) : undefined;
      if (own) response.set(Tag.SpecificCharacterSet, own);
      else if (characterSet === 'latin-1') convertCharacterSet(response, 'ISO_IR 100');
      else encodeText(response, identifier);
      yield response;
    }
  }

  #folder(path: string): WorklistFolder {
    const { rejectIncomplete, log } = this.#options;
    const folder = this.#folders.get(path) ?? new WorklistFolder(path, rejectIncomplete, log.warn);
    this.#folders.set(path, folder);
    return folder;
  }
}

function emptyUnkeyedSequences(response: DataSet, keys: Query['keys']): void {
  for (const { tag, vr, itemKeys } of keys) {
    if (vr !== 'SQ' || !response.has(tag)) continue;
    if (!itemKeys) response.set(tag, null);
    for (const item of response.items(tag)) emptyUnkeyedSequences(item, itemKeys ?? []);
  }
}

async function pause(seconds: number): Promise<void> {
  if (seconds > 0) await setTimeout(seconds * 1000);
}
