import {
  type AckCode,
  formatAck,
  formatSegment,
  formatTimestamp,
  isAckWanted,
  type Message,
  newControlId,
  parseMessage,
} from '@gantry/hl7';
import type { Hl7Sender } from '@gantry/site';
import { masterFileAnswer } from '../feed/master-files/master-files.ts';
import type { Verdict } from '../journal/verdict.ts';

function applicationCode({ outcome }: Verdict, sender: Hl7Sender): 'AA' | 'AE' | 'AR' {
  if (outcome === 'unavailable') return sender.whenUnavailable === 'Error' ? 'AE' : 'AR';
  if (outcome === 'rejected') return 'AR';
  return outcome === 'error' ? 'AE' : 'AA';
}

const commitCodes = { AA: 'CA', AE: 'CE', AR: 'CR' } as const;

/** When to send the commit and the application acknowledgement (HL7 table 0155). */
function conditions(message: Message | undefined, { ackMode }: Hl7Sender) {
  if (ackMode === 'None') return { commit: 'NE', application: 'NE' };
  if (ackMode === 'Commit') return { commit: 'AL', application: 'NE' };
  if (ackMode === 'Both') return { commit: 'AL', application: 'AL' };
  const [commit, application] = ['MSH-15', 'MSH-16'].map((path) => {
    return /^(AL|NE|ER|SU)$/.exec(message?.get(path).toUpperCase() ?? '')?.[0];
  });
  if (ackMode === 'Original' || !(commit || application))
    return { commit: 'NE', application: 'AL' };
  // One field alone never leaves a sender without any answer.
  return { commit: commit ?? 'NE', application: application ?? (commit === 'NE' ? 'AL' : 'NE') };
}

/** The codes to answer with, in order (HL7 2.9.2 and 2.9.3). */
export function ackCodes(
  message: Message | undefined,
  sender: Hl7Sender,
  verdict: Verdict,
): AckCode[] {
  // Answering an acknowledgement could go on for ever.
  if (message?.code === 'ACK') return [];
  const { commit, application } = conditions(message, sender);
  const code = applicationCode(verdict, sender);
  const second = isAckWanted(application, code === 'AA') ? [code] : [];
  // A stored message is committed. But where no AE follows, CA would hide its fault.
  const committed = code === 'AA' || (verdict.outcome === 'error' && second.length > 0);
  if (!isAckWanted(commit, committed)) return second;
  return committed ? ['CA', ...second] : [commitCodes[code]];
}

export function formatAnswer(
  message: Message | undefined,
  code: AckCode,
  verdict: Verdict,
): string {
  const error = code === 'CA' ? undefined : verdict.error;
  if (message?.code !== 'MFN' || code.startsWith('C')) return formatAck(message, { code, error });
  const segments = masterFileAnswer(message, code === 'AA');
  return formatAck(message, { code, error, type: ['MFK', message.trigger, 'MFK_M01'], segments });
}

/** The acknowledgements of a batch go back as one batch (HL7 2.10.3.3). */
export function batchAnswer(headers: readonly Buffer[], answers: readonly Buffer[]): Buffer {
  const requests = headers.flatMap((header) => {
    try {
      return [parseMessage(header)];
    } catch {
      // The messages have been applied, and must be answered even if their envelope is unreadable.
      return [];
    }
  });
  const envelope = (name: string, trailer: string, count: number) => {
    const request = requests.find((one) => one.segment(name));
    const echo = (field: number) => request?.segment(name)?.field(field);
    const fields = {
      3: echo(5),
      4: echo(6),
      5: echo(3),
      6: echo(4),
      7: formatTimestamp(new Date()),
    };
    if (!request && name === 'FHS') return { open: '', close: '' };
    return {
      open: formatSegment(
        name,
        { ...fields, 11: newControlId(), 12: echo(11) },
        request?.delimiters,
      ),
      close: formatSegment(trailer, { 1: String(count) }, request?.delimiters),
    };
  };
  const file = envelope('FHS', 'FTS', 1);
  const batch = envelope('BHS', 'BTS', answers.length);
  return Buffer.concat([
    Buffer.from(file.open + batch.open),
    ...answers,
    Buffer.from(batch.close + file.close),
  ]);
}
