import { Socket } from 'node:net';
import { IMPLEMENTATION_CLASS_UID, IMPLEMENTATION_VERSION_NAME } from '@gantry/dicom';
import type { association, Scp } from 'dcmjs-dimse';
import { ProtocolError } from '../errors.ts';
import type { Library } from '../library.ts';
import type { Peer, Roles } from './terms.ts';

/** A socket that is never connected, and keeps what is written to it. */
class Recorder extends Socket {
  written: Buffer = Buffer.alloc(0);

  override write(bytes: Uint8Array | string): boolean {
    this.written = Buffer.from(bytes);
    return true;
  }
}

/**
 * dcmjs-dimse's reader and writer of association PDUs. It offers them only on a socket, which it
 * would then read without back-pressure, so it gets one in memory for the length of the handshake.
 */
export class Negotiator {
  readonly #socket = new Recorder();
  readonly #network: Scp;
  readonly #library: Library;

  constructor(library: Library) {
    this.#library = library;
    this.#network = new library.Scp(this.#socket);
    this.#network.associationRequested = () => {};
  }

  /** Reads an A-ASSOCIATE-RQ, or the A-ASSOCIATE-AC that answers `writeRequest`. */
  read(pdu: Buffer): Promise<association.Association> {
    return new Promise((resolve, reject) => {
      this.#network.on('associationRequested', resolve);
      this.#network.on('associationAccepted', resolve);
      this.#network.on('networkError', (error: Error) => {
        reject(new ProtocolError(`The association PDU is malformed: ${error.message}`));
      });
      // The library fills what a requestor leaves out with its own identity, so that is blanked.
      this.#identify(' ', ' ');
      this.#socket.emit('data', pdu);
    });
  }

  writeRequest(request: association.Association): Buffer {
    request.setImplementationClassUid(IMPLEMENTATION_CLASS_UID);
    request.setImplementationVersion(IMPLEMENTATION_VERSION_NAME);
    this.#network.sendAssociationRequest(request);
    request.setImplementationClassUid('');
    request.setImplementationVersion('');
    return this.#socket.written;
  }

  /** Writes the association that `read` returned, as it has been edited since. */
  writeAccept(): Buffer {
    this.#identify(IMPLEMENTATION_CLASS_UID, IMPLEMENTATION_VERSION_NAME);
    this.#network.sendAssociationAccept();
    return this.#socket.written;
  }

  close(): void {
    this.#socket.destroy();
  }

  #identify(classUid: string, versionName: string): void {
    this.#library.Implementation.setImplementationClassUid(classUid);
    this.#library.Implementation.setImplementationVersion(versionName);
  }
}

export function peerOf(negotiated: association.Association): Peer {
  return {
    implementationClassUid: negotiated.getImplementationClassUid().trim(),
    implementationVersionName: negotiated.getImplementationVersion().trim(),
    maxPduLength: negotiated.getMaxPduLength(),
  };
}

/** Roles belong to a SOP class, but the library notes them on its first context only. */
export function rolesOf(negotiated: association.Association): Map<string, Roles> {
  const roles = new Map<string, Roles>();
  for (const { context } of negotiated.getPresentationContexts()) {
    const scu = context.getUserRole();
    const scp = context.getProviderRole();
    if (scu !== undefined && scp !== undefined) {
      roles.set(context.getAbstractSyntaxUid(), { scu, scp });
    }
  }
  return roles;
}

export function windowSize(negotiated: number, limit: number): number {
  return negotiated === 0 ? limit : Math.min(negotiated, limit);
}
