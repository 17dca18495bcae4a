import { encodingOf, TransferSyntax } from '@gantry/dicom';
import { transferSyntaxTitle, uidName } from '@gantry/dicom/dump';
import { type Terms, UNCOMPRESSED } from '@gantry/dimse';
import { defineTool, type Run, ToolError } from '../framework/index.ts';
import { associate, describeFailure, finish, peerAddress } from '../network/peer.ts';
import { peerParameters } from '../network/peer-options.ts';
import { collectInstances } from './instances.ts';
import { defaults, groups, type Settings } from './options.ts';
import { planBatches, syntaxesFor } from './proposals.ts';
import { report, summary, type Transfer } from './report.ts';
import { sendBatch } from './transfer.ts';

const CANNOT_WRITE_REPORT_FILE = 43;
const CANNOT_NEGOTIATE_ASSOCIATION = 61;

function decoders(): string {
  const list = (uids: readonly string[]) =>
    uids.map((uid) => `- ${transferSyntaxTitle(uid)}\n`).join('');
  const decodable = Object.values(TransferSyntax).filter(
    (uid) =>
      encodingOf(uid).standard &&
      !UNCOMPRESSED.includes(uid) &&
      syntaxesFor(uid, 'lossy').length > 1,
  );
  const native = `Transfer syntaxes supported natively:\n${list(UNCOMPRESSED)}`;
  return `${native}\nTransfer syntaxes supported by decoders:\n${list(decodable)}`;
}

function describeContexts({ contexts, refusedContexts }: Terms): string {
  const name = (uid: string) => uidName(uid) ?? uid;
  const lines = [...contexts, ...refusedContexts]
    .sort((a, b) => a.id - b.id)
    .map((context) => {
      const result =
        'refused' in context ? `refused (${context.refused})` : name(context.transferSyntax);
      return `  Context ${context.id}: ${name(context.abstractSyntax)}: ${result}`;
    });
  return ['Presentation Contexts:', ...lines].join('\n');
}

const tool = defineTool<Settings>({
  name: 'dcmsend',
  summary: 'Sends DICOM files to a storage SCP, as they are wherever the peer allows.',
  parameters: [
    ...peerParameters,
    { name: 'IN', help: 'a DICOM file, a directory or a DICOMDIR', repeats: true },
  ],
  defaults,
  groups,
  async main(settings, parameters, context) {
    const { log } = context;
    if (settings.listDecoders) {
      context.print(decoders());
      return 0;
    }
    const address = await peerAddress(settings, parameters, context);
    const instances = await collectInstances(parameters.slice(2), settings, context);
    const transfer: Transfer = { instances, results: new Map(), associations: 0, contexts: 0 };
    for (const batch of planBatches(instances, settings.decompress)) {
      if (transfer.associations > 0 && !settings.manyAssociations) {
        log.warn(
          `${instances.length - transfer.results.size} files need another association, and were not sent`,
        );
        break;
      }
      log.info(`starting association #${++transfer.associations}`);
      transfer.contexts += batch.contexts.length;
      const association = await associate(address, batch.contexts, log).catch((error) => {
        throw new ToolError(describeFailure(error), CANNOT_NEGOTIATE_ASSOCIATION);
      });
      if (settings.showContexts) log.info(describeContexts(association.terms));
      for await (const [instance, result] of sendBatch(association, batch, settings, context)) {
        transfer.results.set(instance, { ...result, association: transfer.associations });
        context.progress('sending', transfer.results.size, instances.length);
      }
      await finish(association, false, log);
    }
    if (settings.reportFile) {
      context.writeOutput(settings.reportFile, report(transfer, address), CANNOT_WRITE_REPORT_FILE);
    }
    log.info(summary(transfer));
    return 0;
  },
});

/** `--list-decoders` needs none of the three parameters. */
export const run: Run = (args, terminal) =>
  tool(args.includes('--list-decoders') ? [...args, 'PEER', 'PORT', 'IN'] : args, terminal);
