import { DataSet, readDataSet, writeDataSet } from '@gantry/dicom';
import { dumpDataSet } from '@gantry/dicom/dump';
import { type Association, statusKind } from '@gantry/dimse';
import { loadDicom } from '../framework/dicom-files.ts';
import {
  defineTool,
  ExitCode,
  inputDefaults,
  isDirectory,
  type Log,
  reasonOf,
  ToolError,
  UsageError,
} from '../framework/index.ts';
import { applyKey } from '../framework/key-path.ts';
import { associate, describeFailure, finish, peerAddress } from '../network/peer.ts';
import { peerParameters } from '../network/peer-options.ts';
import { failureText, statusText } from '../network/status-text.ts';
import { defaults, groups, type Settings } from './options.ts';
import { type Found, Responses } from './responses.ts';

const NETWORK_FAILURE = 2;

/** DCMTK numbers the responses of all queries in one row, the final ones too. */
interface Counts {
  requests: number;
  responses: number;
}

async function* ask(
  association: Association,
  identifier: DataSet,
  counts: Counts,
  settings: Settings,
  log: Log,
): AsyncGenerator<Found> {
  const sent = ++counts.requests;
  log.info(`Sending Find Request (MsgID ${sent})`);
  const context = association.context(settings.model);
  const { transferSyntax } = context;
  const { compressionLevel, newVrs, cancelAfter } = settings;
  const data = writeDataSet(identifier, transferSyntax, { compressionLevel, only1993Vrs: !newVrs });
  if (log.enabled('info')) {
    log.info(
      `Request Identifiers:\n${dumpDataSet(readDataSet(data, transferSyntax), { full: true })}`,
    );
  }
  const cancel = new AbortController();
  let matches = 0;
  for await (const response of association.find(context, { data, signal: cancel.signal })) {
    const text = statusText(response.status);
    const number = ++counts.responses;
    if (statusKind(response.status) !== 'pending') {
      log.info(`Received Final Find Response (${text})`);
      const failure = failureText(response);
      if (failure) log.warn(failure);
      return;
    }
    const dataSet = readDataSet(response.data ?? Buffer.alloc(0), transferSyntax);
    yield { number, statusText: text, dataSet, transferSyntax };
    if (++matches === cancelAfter) {
      log.info(`Sending Cancel Request (MsgID ${sent}, PresID ${context.id})`);
      cancel.abort();
    }
  }
}

async function* askAll(
  association: Association,
  identifiers: DataSet[],
  settings: Settings,
  log: Log,
) {
  const counts = { requests: 0, responses: 0 };
  try {
    for (const identifier of identifiers) {
      for (let round = 0; round < settings.repeat; round++) {
        yield* ask(association, identifier, counts, settings, log);
      }
    }
  } catch (cause) {
    throw new ToolError(`Find Failed: ${reasonOf(cause)}`, NETWORK_FAILURE, { cause });
  }
}

export const run = defineTool<Settings>({
  name: 'findscu',
  summary: 'Queries a worklist or an archive with C-FIND.',
  parameters: [
    ...peerParameters,
    {
      name: 'QUERY',
      help: 'a DICOM file of keys; each makes one query',
      optional: true,
      repeats: true,
    },
  ],
  defaults,
  groups,
  async main(settings, parameters, context) {
    const { log } = context;
    const files = parameters.slice(2);
    if (files.length + settings.keys.length === 0)
      throw new UsageError('give a query file, or keys with -k');
    if (!isDirectory(settings.directory)) {
      throw new ToolError(
        `${settings.directory} is not a directory`,
        ExitCode.InvalidOutputDirectory,
      );
    }
    const identifiers = files.map((path) => loadDicom(context, path, inputDefaults()).dataSet);
    if (identifiers.length === 0) identifiers.push(new DataSet());
    for (const identifier of identifiers)
      for (const key of settings.keys) applyKey(identifier, key);

    const address = await peerAddress(settings, parameters, context);
    const proposal = {
      abstractSyntax: settings.model,
      transferSyntaxes: settings.transferSyntaxes,
    };
    const association = await associate(address, [proposal], log).catch((error) => {
      log.error(describeFailure(error));
    });
    if (!association) return NETWORK_FAILURE;
    try {
      if (!association.findContext(settings.model)) {
        throw new ToolError('No Acceptable Presentation Contexts', NETWORK_FAILURE);
      }
      await new Responses(settings, context).take(askAll(association, identifiers, settings, log));
      return (await finish(association, settings.abort, log)) ? 0 : NETWORK_FAILURE;
    } finally {
      association.abort();
    }
  },
});
