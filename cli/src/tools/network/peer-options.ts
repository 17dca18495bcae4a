import { integer, type OptionGroup, option, UsageError } from '../framework/index.ts';

export interface PeerSettings {
  callingAeTitle: string;
  calledAeTitle: string;
  family: 4 | 6 | undefined;
  /** In seconds; 0 is no limit. */
  timeouts: { connect: number; socket: number; association: number; message: number };
  maxPduLength: number;
  maxSentPduLength: number;
}

const MAX_SECONDS = 2_000_000;
const MAX_PDU = 131_072;

export const seconds = (text: string, minimum = 1): number => integer(text, minimum, MAX_SECONDS);
export const pduLength = (text: string): number => integer(text, 4096, MAX_PDU);

export function peerDefaults(callingAeTitle: string): PeerSettings {
  return {
    callingAeTitle,
    calledAeTitle: 'ANY-SCP',
    family: 4,
    timeouts: { connect: 0, socket: 60, association: 30, message: 0 },
    maxPduLength: 16_384,
    maxSentPduLength: MAX_PDU,
  };
}

/** DCMTK cuts a longer title without a word, and a script may rely on that. */
function aeTitle(text: string): string {
  if (/^[ -[\]-~]+$/.test(text) && text.trim() !== '') return text.slice(0, 16);
  throw new UsageError(`"${text}" is not an AE title: use ASCII characters, without backslash`);
}

export const peerOptions: OptionGroup<PeerSettings> = {
  title: 'Network',
  options: [
    option('-aet --aetitle TITLE', "our AE title (default: the command's name)", (peer, title) => {
      peer.callingAeTitle = aeTitle(title);
    }),
    option('-aec --call TITLE', "the peer's AE title (default: ANY-SCP)", (peer, title) => {
      peer.calledAeTitle = aeTitle(title);
    }),
    option('-i4 --ipv4', 'resolve the peer to an IPv4 address (default)', (peer) => {
      peer.family = 4;
    }),
    option('-i6 --ipv6', 'resolve the peer to an IPv6 address', (peer) => {
      peer.family = 6;
    }),
    option('-i0 --ip-auto', 'use whichever kind of address the peer has', (peer) => {
      peer.family = undefined;
    }),
    option('-to --timeout SECONDS', 'wait this long for the connection', (peer, text) => {
      peer.timeouts.connect = seconds(text);
    }),
    option(
      '-ta --acse-timeout SECONDS',
      'for the association and its release (30)',
      (peer, text) => {
        peer.timeouts.association = seconds(text);
      },
    ),
    option('-ts --socket-timeout SECONDS', 'for a silent peer (60; 0: for ever)', (peer, text) => {
      peer.timeouts.socket = seconds(text, 0);
    }),
    option('-td --dimse-timeout SECONDS', 'for a response, in place of -ts', (peer, text) => {
      peer.timeouts.message = seconds(text);
    }),
    option(
      '-pdu --max-pdu BYTES',
      'the longest PDU that the peer may send (16384)',
      (peer, text) => {
        peer.maxPduLength = pduLength(text);
      },
    ),
    option('--max-send-pdu BYTES', 'the longest PDU that we send', (peer, text) => {
      peer.maxSentPduLength = pduLength(text);
    }),
  ],
};

export const peerParameters = [
  { name: 'PEER', help: "the peer's host name or address" },
  { name: 'PORT', help: "the peer's TCP port" },
];
