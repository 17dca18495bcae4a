import { parseMessage } from '@gantry/hl7';
import { hl7Sender } from '@gantry/site';
import { expect, test } from 'vitest';
import { message } from '../testing/messages.ts';
import { ackCodes, formatAnswer } from './answers.ts';

test.each([
  // MSH-15, MSH-16 and ackMode; then the answers when applied, in error and unavailable.
  ['', '', 'AsRequested', 'AA', 'AE', 'AR'],
  ['AL', 'AL', 'AsRequested', 'CA AA', 'CA AE', 'CR'],
  ['AL', 'NE', 'AsRequested', 'CA', 'CE', 'CR'],
  ['AL', '', 'AsRequested', 'CA', 'CE', 'CR'],
  ['AL', 'ER', 'AsRequested', 'CA', 'CA AE', 'CR'],
  ['NE', 'AL', 'AsRequested', 'AA', 'AE', 'AR'],
  ['NE', '', 'AsRequested', 'AA', 'AE', 'AR'],
  ['NE', 'SU', 'AsRequested', 'AA', '', ''],
  ['ER', 'AL', 'AsRequested', 'AA', 'AE', 'CR'],
  ['SU', 'NE', 'AsRequested', 'CA', '', ''],
  ['NE', 'NE', 'AsRequested', '', '', ''],
  ['NE', 'NE', 'Original', 'AA', 'AE', 'AR'],
  ['AL', 'AL', 'Commit', 'CA', 'CE', 'CR'],
  ['', '', 'Both', 'CA AA', 'CA AE', 'CR'],
  ['', '', 'None', '', '', ''],
])('MSH-15 "%s" and MSH-16 "%s" with ackMode %s', (commit, application, ackMode, ...expected) => {
  const request = parseMessage(message('ADT^A01', [], { 15: commit, 16: application }));
  const sender = hl7Sender.parse({ name: 'ris', ackMode });
  const outcomes = ['applied', 'error', 'unavailable'] as const;
  expect(outcomes.map((outcome) => ackCodes(request, sender, { outcome }).join(' '))).toEqual(
    expected,
  );
});

test('a master file is answered with MFK and an MFA for each record, as MFI-6 asks', () => {
  const answer = (level: string) => {
    const request = parseMessage(
      message('MFN^M02', [`MFI|STF||UPD|||${level}`, 'MFE|MAD|C1||D1^^L|CE']),
    );
    return formatAnswer(request, 'AA', { outcome: 'applied' }).split('\r');
  };
  expect(answer('AL')).toEqual([
    expect.stringContaining('|MFK^M02^MFK_M01|'),
    expect.stringMatching(/^MSA\|AA\|M\d+$/),
    'MFI|STF||UPD|||AL',
    expect.stringMatching(/^MFA\|MAD\|C1\|\d{14}\+0000\|S\|D1\^\^L\|CE$/),
    '',
  ]);
  expect(answer('ER').join()).not.toContain('MFA');
});
