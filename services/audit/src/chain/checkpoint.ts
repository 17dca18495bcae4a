import { createHash } from 'node:crypto';
import { SignaturePurpose, SignerServiceService } from '@gantry/proto';
import { type ServiceContext, sql } from '@gantry/runtime';
import { checkpointText, type Link } from './link.ts';

/** Has the signer sign the head, if it has moved and the last checkpoint is old enough. */
export async function checkpoint({ database, grpc, site, log }: ServiceContext): Promise<void> {
  const { checkpointSeconds } = site.current.spec.audit;
  const [head] = await database.query<Link>(sql`
    SELECT head.sequence, head.hash FROM head
    LEFT JOIN (SELECT * FROM checkpoints ORDER BY sequence DESC LIMIT 1) AS last ON true
    WHERE head.sequence > coalesce(last.sequence, 0)
      AND coalesce(last.signed_at <= now() - make_interval(secs => ${checkpointSeconds}), true)`);
  if (!head) return;

  const signedAt = new Date();
  const digest = createHash('sha256').update(checkpointText(head, signedAt)).digest();
  const request = { purpose: SignaturePurpose.AUDIT_CHECKPOINT, digests: [digest] };
  const answer = await grpc.call('signer', SignerServiceService.sign, request, {
    deadlineMs: 30_000,
  });
  const [signature] = answer.signatures;
  if (!signature) throw new Error('the signer returned no signature');
  await database.query(sql`
    INSERT INTO checkpoints (sequence, hash, signed_at, signature, certificate, timestamp_token)
    VALUES (${head.sequence}, ${head.hash}, ${signedAt}, ${signature.value},
            ${answer.certificate}, ${signature.timestamp})
    ON CONFLICT DO NOTHING`);
  // A copy outside the database, for `gantry audit verify --checkpoint`.
  log.info(
    { checkpoint: `${head.sequence}:${head.hash.toString('hex')}` },
    'signed the audit chain',
  );
}
