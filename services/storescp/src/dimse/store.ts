import { type IncomingRequest, type Reply, Status } from '@gantry/dimse';
import type { Policy, Sender } from '../filing/policy.ts';
import type { Ingest } from '../store/ingest.ts';
import type { Transfer } from '../store/request.ts';
import { openReferencedFile, URI_REFERENCED } from './referenced-file.ts';

/** PS3.4 table B.2-1 has no warning for this. B007 is the one that does not say that the data was changed. */
const KEPT_BUT_HIDDEN = 0xb007;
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
  const { status, comment, holdReason } =
    context.transferSyntax === URI_REFERENCED
      ? await ingest.ingestOpened(command, async () =>
          openReferencedFile(await data.bytes(MAX_REFERENCE_BYTES), storage.referencedDirectories),
        )
      : await ingest.ingest({
          ...command,
          transferSyntaxUid: context.transferSyntax,
          dataSet: data,
        });
  if (holdReason && device.storage.warnOnQuarantine) {
    return { status: KEPT_BUT_HIDDEN, errorComment: `Kept in quarantine: ${holdReason}` };
  }
  return { status, errorComment: status === Status.Success ? undefined : comment || undefined };
}
