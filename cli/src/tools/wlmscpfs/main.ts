import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { type DataSet, Tag } from '@gantry/dicom';
import { dumpDataSet } from '@gantry/dicom/dump';
import {
  type AssociationRequest,
  type IncomingRequest,
  type Refusal,
  Reject,
  serveAssociation,
} from '@gantry/dimse';
import { FolderScp } from '@gantry/mwl-scp/folder';
import { stopRequested } from '../../signals.ts';
import {
  defineTool,
  integer,
  isDirectory,
  reasonOf,
  type ToolContext,
  ToolError,
} from '../framework/index.ts';
import { defaults, groups, type Settings } from './options.ts';

function refusalOf(
  request: AssociationRequest,
  settings: Settings,
  open: number,
): Refusal | undefined {
  if (settings.refuseAll) return { reject: Reject.NoReason, detail: '--refuse is set' };
  if (settings.requireImplementationUid && !request.peer.implementationClassUid) {
    return { reject: Reject.NoReason, detail: 'the peer has no Implementation Class UID' };
  }
  if (open < settings.maxAssociations) return undefined;
  return { reject: Reject.LocalLimitExceeded, detail: `--max-associations (${open}) are open` };
}

function keepRequest(
  identifier: DataSet,
  request: IncomingRequest,
  settings: Settings,
  context: ToolContext,
) {
  if (settings.requestDirectory === undefined) return;
  const { callingAeTitle, calledAeTitle } = request.association.terms;
  const microseconds = String(
    Math.floor((performance.timeOrigin + performance.now()) * 1000) % 1e6,
  );
  const values: Record<string, string | undefined> = {
    '#a': callingAeTitle,
    '#c': calledAeTitle,
    '#i': String(process.pid),
    '#p': identifier.string(Tag.PatientID),
    '#t': new Date().toLocaleString('sv').replace(/\D/g, '') + microseconds.padStart(6, '0'),
  };
  // What a peer sends must not lead out of the directory.
  const name = settings.requestFileName.replace(/#[acipt]/g, (key) =>
    (values[key] ?? '').replace(/[^\w-]/g, '_'),
  );
  try {
    context.writeOutput(
      join(settings.requestDirectory, name),
      dumpDataSet(identifier, { full: true }),
    );
  } catch (error) {
    context.log.error(reasonOf(error));
  }
}

export const run = defineTool<Settings>({
  name: 'wlmscpfs',
  summary: 'Serves folders of .wl files as a modality worklist, one for each called AE title.',
  parameters: [{ name: 'PORT', help: 'the TCP port to listen on' }],
  defaults,
  groups,
  async main(settings, [portText = ''], context) {
    const { log } = context;
    const port = integer(portText, 1, 65_535);
    for (const path of [settings.root, settings.requestDirectory ?? '.']) {
      if (!isDirectory(path)) throw new ToolError(`${path} is not a directory`);
    }
    const onQuery = (identifier: DataSet, request: IncomingRequest) =>
      keepRequest(identifier, request, settings, context);
    const scp = new FolderScp({ ...settings, log, onQuery });
    const draining = new AbortController();
    const limits = {
      maxPduLength: settings.maxPduLength,
      handshakeTimeoutMs: settings.associationTimeout * 1000,
      idleTimeoutMs: settings.messageTimeout * 1000,
    };
    const open = new Set<Socket>();
    const serve = async (socket: Socket) => {
      const address = socket.remoteAddress;
      const { end, detail, request } = await serveAssociation(socket, {
        limits,
        draining: draining.signal,
        accept(request) {
          const decision = refusalOf(request, settings, open.size) ?? scp.accept(request);
          if (!('reject' in decision)) open.add(socket);
          return decision;
        },
      });
      open.delete(socket);
      const faulty = end === 'rejected' || end === 'protocol-error';
      log[faulty ? 'warn' : 'info'](
        `${request?.callingAeTitle ?? 'a peer'} at ${address}: ${end}: ${detail}`,
      );
    };
    const server = createServer((socket) => void serve(socket)).listen(port, settings.host);
    await once(server, 'listening').catch((cause) => {
      throw new ToolError(`cannot listen on port ${port}: ${reasonOf(cause)}`);
    });
    log.info(`serving ${settings.root} on port ${port}`);
    await stopRequested();
    draining.abort();
    await once(server.close(), 'close');
    return 0;
  },
});
