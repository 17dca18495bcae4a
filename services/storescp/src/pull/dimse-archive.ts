import type { Attributes } from '@gantry/dicom';
import {
  allStorageClasses,
  DataSet,
  DEFAULT_CHARACTER_SET,
  encodingOf,
  hasUnmappableText,
  readDataSet,
  SopClass,
  Tag,
  TransferSyntax,
  UTF8,
  writeDataSet,
} from '@gantry/dicom';
import type { Association, ContextProposal, Handler, Handlers } from '@gantry/dimse';
import { formatStatus, MAX_CONTEXTS, Status, statusKind, UNCOMPRESSED } from '@gantry/dimse';
import { describeError } from '@gantry/runtime';
import type { Destination } from '../deliver/sending.ts';
import { connectTo } from '../deliver/sending.ts';
import { textOf } from '../filing/patient-changes.ts';
import type { PullRequest } from '../index/pulls.ts';
import type { Ingest } from '../store/ingest.ts';
import type { OtherArchive, RemoteInstance } from './other-archive.ts';
import { instanceIn, PartialAnswerError, UnreachableError } from './other-archive.ts';

const FIND = SopClass.StudyRootQueryRetrieveInformationModelFind;
const MOVE = SopClass.StudyRootQueryRetrieveInformationModelMove;
const GET = SopClass.StudyRootQueryRetrieveInformationModelGet;
const NATIVE_SYNTAXES = UNCOMPRESSED.slice(0, 2);

/** Each has a context of its own, so that an image can come as it is stored. */
const COMPRESSED = [
  TransferSyntax.JPEGLosslessSV1,
  TransferSyntax.JPEGLSLossless,
  TransferSyntax.JPEG2000Lossless,
  TransferSyntax.RLELossless,
];

const service = (abstractSyntax: string) => ({ abstractSyntax, transferSyntaxes: NATIVE_SYNTAXES });

/**
 * The storage contexts of the associations that a C-GET tries in turn. Lossy syntaxes come last, as an
 * archive that is offered one may compress an image to suit it.
 */
function* getRounds(instances: readonly RemoteInstance[]): Generator<ContextProposal[]> {
  const named = [...new Set(instances.map(({ sopClassUid }) => sopClassUid))];
  const classes = named.includes('')
    ? allStorageClasses()
        .filter(({ retired }) => !retired)
        .map(({ uid }) => uid)
    : named;
  const others = Object.values(TransferSyntax).filter(
    (uid) => !encodingOf(uid).native && !COMPRESSED.some((one) => one === uid),
  );
  for (const syntaxes of [
    [NATIVE_SYNTAXES, ...COMPRESSED.map((uid) => [uid])],
    others.map((uid) => [uid]),
  ]) {
    const contexts = syntaxes.flatMap((transferSyntaxes) =>
      classes.map((abstractSyntax) => ({
        abstractSyntax,
        transferSyntaxes,
        roles: { scu: false, scp: true },
      })),
    );
    while (contexts.length > 0) yield contexts.splice(0, MAX_CONTEXTS - 1);
  }
}

export class DimseArchive implements OtherArchive {
  #association: Association | undefined;

  constructor(
    private readonly ingest: Ingest,
    private readonly peer: Destination,
    private readonly by: PullRequest['by'],
    private readonly signal: AbortSignal,
  ) {}

  findStudies = (keys: Attributes) => this.#find({ ...keys, QueryRetrieveLevel: 'STUDY' });

  async listInstances(StudyInstanceUID: string): Promise<RemoteInstance[]> {
    const instances: RemoteInstance[] = [];
    for (const series of await this.#find({
      QueryRetrieveLevel: 'SERIES',
      StudyInstanceUID,
      SeriesInstanceUID: null,
    })) {
      const SeriesInstanceUID = textOf(series, Tag.SeriesInstanceUID);
      const keys = {
        QueryRetrieveLevel: 'IMAGE',
        StudyInstanceUID,
        SeriesInstanceUID,
        SOPInstanceUID: null,
        SOPClassUID: null,
      };
      for (const match of await this.#find(keys))
        instances.push(instanceIn(match, SeriesInstanceUID));
    }
    return instances;
  }

  async retrieve(
    StudyInstanceUID: string,
    SeriesInstanceUID: string,
    missing: () => Promise<RemoteInstance[]>,
  ): Promise<void> {
    const keys = { QueryRetrieveLevel: 'SERIES', StudyInstanceUID, SeriesInstanceUID };
    if (this.by === 'Move') {
      await this.#ask(await this.#open(), 'move', keys);
      return;
    }
    // Some archives serve one association at a time.
    await this.close();
    let failure: unknown;
    for (const contexts of getRounds(await missing())) {
      const association = await this.#connect([service(GET), ...contexts], {
        store: this.#storeHandler(StudyInstanceUID),
      });
      try {
        if (association.terms.contexts.length < 2 && association.findContext(GET)) continue;
        await this.#ask(association, 'get', keys);
      } catch (error) {
        if (!(error instanceof PartialAnswerError)) throw error;
        failure = error;
      } finally {
        await association.release();
      }
      if ((await missing()).length === 0) return;
    }
    if (failure) throw failure;
  }

  async close(): Promise<void> {
    await this.#association?.release();
    this.#association = undefined;
  }

  #storeHandler(studyInstanceUid: string): Handler {
    const { aeTitle, address } = this.peer;
    return async ({ sopClassUid, sopInstanceUid, context, data, association }) => {
      const sender = {
        callingAeTitle: aeTitle,
        calledAeTitle: association.terms.callingAeTitle,
        address: address.host,
      };
      const request = {
        sender,
        studyInstanceUid,
        sopClassUid,
        sopInstanceUid,
        transferSyntaxUid: context.transferSyntax,
        dataSet: data,
      };
      return { status: (await this.ingest.ingest(request)).status };
    };
  }

  #find = async (keys: Attributes) => this.#ask(await this.#open(), 'find', keys);

  async #open(): Promise<Association> {
    if (!this.#association || this.#association.outcome)
      this.#association = await this.#connect([FIND, MOVE].map(service));
    return this.#association;
  }

  #connect(contexts: ContextProposal[], handlers?: Handlers): Promise<Association> {
    const { context } = this.ingest;
    const options = {
      callingAeTitle: context.site.current.spec.storage.aeTitle,
      signal: this.signal,
      handlers,
    };
    return connectTo(context, this.peer, contexts, options).catch((cause) => {
      throw new UnreachableError(describeError(cause), { cause });
    });
  }

  async #ask(
    association: Association,
    operation: 'find' | 'move' | 'get',
    keys: Attributes,
  ): Promise<DataSet[]> {
    const name = `C-${operation.toUpperCase()}`;
    const context = association.findContext({ find: FIND, move: MOVE, get: GET }[operation]);
    if (!context)
      throw new UnreachableError(
        `it does not offer ${name} at study root to ${association.terms.callingAeTitle}`,
      );
    const identifier = DataSet.of(keys);
    if (hasUnmappableText(identifier, DEFAULT_CHARACTER_SET))
      identifier.set(Tag.SpecificCharacterSet, UTF8.term);
    const request = {
      data: writeDataSet(identifier, context.transferSyntax),
      destination: association.terms.callingAeTitle,
    };
    const matches: DataSet[] = [];
    for await (const { status, data } of association[operation](context, request)) {
      const kind = statusKind(status);
      if (kind === 'pending' && data?.length)
        matches.push(readDataSet(data, context.transferSyntax));
      if (status === Status.MoveDestinationUnknown)
        throw new UnreachableError(
          `it does not know ${request.destination} as a destination: declare it there, or pull by C-GET`,
        );
      if (kind !== 'pending' && kind !== 'success')
        throw new PartialAnswerError(`it answered a ${name} with ${formatStatus(status)}`, matches);
    }
    return matches;
  }
}
