import { type IncomingRequest, type Reply, Status } from '@gantry/dimse';
import type { Transfer } from '../archive.ts';
import type { Ingest } from '../ingest/ingest.ts';
import type { Policy, Sender } from '../ingest/policy.ts';
import { openReferencedFile, URI_REFERENCED } from '../ingest/referenced-file.ts';

const MAX_REFERENCE_BYTES = 2 ** 20;

export async function store(
  ingest: Ingest,
  { device, storage }: Policy,
  origin: { sender: Sender; transfer: Transfer },
  { sopClassUid, sopInstanceUid, context, data }: IncomingRequest,
): Promise<Reply> {
  // A context that was accepted for C-GET's instances is no leave to send any.
  if (!device.allow.includes('Store') || context.roles?.scu === false) {
    return { status: Status.NotAuthorized, errorComment: 'This device may not store' };
  }
  const command = { ...origin, sopClassUid, sopInstanceUid };
  const { status, comment } =
    context.transferSyntax === URI_REFERENCED
      ? await ingest.receiveFile(command, async () =>
          openReferencedFile(await data.bytes(MAX_REFERENCE_BYTES), storage.referencedDirectories),
        )
      : await ingest.ingest({
          ...command,
          transferSyntaxUid: context.transferSyntax,
          dataSet: data,
        });
  return { status, errorComment: status === Status.Success ? undefined : comment || undefined };
}
