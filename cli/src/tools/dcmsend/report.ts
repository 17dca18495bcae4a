import { transferSyntaxTitle, uidName } from '@gantry/dicom/dump';
import { Status, statusKind } from '@gantry/dimse';
import type { PeerAddress } from '../network/peer.ts';
import { statusText } from '../network/status-text.ts';
import type { Instance } from './instances.ts';
import type { Result } from './transfer.ts';

export interface Transfer {
  instances: Instance[];
  results: Map<Instance, Result>;
  associations: number;
  contexts: number;
}

const SENT = ['SUCCESS', 'WARNING', 'ERROR', 'REFUSED'].map((name) => `with status ${name}`);
const UNSENT = ['no acceptable pres.', 'invalid dataset', 'transfer pending'];

function categoryOf(result: Result | undefined): string | undefined {
  if (!result) return UNSENT[2];
  const { outcome } = result;
  if (typeof outcome === 'string') return UNSENT[outcome === 'invalid data set' ? 1 : 0];
  if (outcome === Status.Success) return SENT[0];
  if (statusKind(outcome) === 'warning') return SENT[1];
  const refused =
    (outcome & 0xff00) === Status.OutOfResources || outcome === Status.SopClassNotSupported;
  return SENT[refused ? 3 : 2];
}

export function summary({ instances, results, associations, contexts }: Transfer): string {
  const row = (label: string, count: number) => `${label.padEnd(25)}: ${count}`;
  const categories = instances.map((instance) => categoryOf(results.get(instance)));
  const count = (...names: string[]) => categories.filter((it) => names.includes(it ?? '')).length;
  const section = (title: string, names: string[]) => [
    ...(count(...names) > 0 ? [row(`- ${title}`, count(...names))] : []),
    ...names.filter((name) => count(name) > 0).map((name) => row(`  * ${name}`, count(name))),
  ];
  return [
    '\nStatus Summary\n--------------',
    row('Number of associations', associations),
    row('Number of pres. contexts', contexts),
    row('Number of SOP instances', instances.length),
    ...section('sent to the peer', SENT),
    ...section('NOT sent to the peer', UNSENT),
  ].join('\n');
}

function entry(instance: Instance, number: number, result: Result | undefined): string {
  const syntax = (uid: string) => `${uid} = ${transferSyntaxTitle(uid)}`;
  const outcome = result?.outcome ?? 'not yet sent';
  const fields = {
    Number: number,
    Filename: instance.path,
    'SOP Instance': instance.sopInstanceUid,
    'SOP Class': `${instance.sopClassUid} = ${uidName(instance.sopClassUid) ?? 'unknown'}`,
    'Original Xfer': syntax(instance.transferSyntax),
    'Dataset Size': `${instance.source.size - instance.dataSetOffset} bytes`,
    Association: result?.association ?? 0,
    'Pres. Context': result?.contextId ?? 0,
    'Network Xfer': syntax((result ?? instance).transferSyntax),
    'DIMSE Status':
      typeof outcome === 'string'
        ? `<${outcome}>`
        : `0x${outcome.toString(16).padStart(4, '0')} (${statusText(outcome, 'store')})`,
  };
  return Object.entries(fields)
    .map(([name, value]) => `${name.padEnd(14)}: ${value}\n`)
    .join('');
}

/** In DCMTK's layout, which scripts read. */
export function report(transfer: Transfer, peer: PeerAddress): string {
  return [
    'Detailed Report on the Transfer of Instances',
    '============================================\n',
    `Communication Peer : ${peer.host}:${peer.port}`,
    `AE Titles used     : ${peer.callingAeTitle} -> ${peer.calledAeTitle}`,
    `Current Date/Time  : ${new Date().toLocaleString('sv')}\n\n`,
    ...transfer.instances.map((it, index) => entry(it, index + 1, transfer.results.get(it))),
    summary(transfer),
  ].join('\n');
}
