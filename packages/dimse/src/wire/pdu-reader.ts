import { AbortReason, ProtocolError } from '../errors.ts';
import { MAX_CONTROL_PDU_LENGTH, MAX_DATA_PDU_LENGTH } from '../limits.ts';
import { Control, PDU_HEADER_LENGTH, PDV_HEADER_LENGTH, PduType } from './pdu.ts';

/** Part of a command or data set. `bytes` is a view of what the socket delivered, not a copy. */
export interface Fragment {
  contextId: number;
  command: boolean;
  /** True on the very last bytes of the command or data set. */
  last: boolean;
  bytes: Buffer;
}

export interface PduSink {
  /** Any PDU but P-DATA-TF, whole and with its header. */
  control(type: number, pdu: Buffer): void;
  fragment(fragment: Fragment): void;
}

const TLS_HANDSHAKE = 0x16;
const EMPTY = Buffer.alloc(0);

/** Cuts a byte stream into PDUs. P-DATA is passed on as it arrives and is never gathered. */
export class PduReader {
  readonly #sink: PduSink;
  #state: 'pdu-header' | 'control' | 'pdv-header' | 'pdv' = 'pdu-header';
  /** The bytes that the current state still needs. */
  #needed = PDU_HEADER_LENGTH;
  #parts: Buffer[] = [];
  #leftInPdu = 0;
  #contextId = 0;
  #control = 0;

  constructor(sink: PduSink) {
    this.#sink = sink;
  }

  /** Throws a ProtocolError on bad framing, after which the reader must not be used. */
  push(chunk: Buffer): void {
    let offset = 0;
    while (offset < chunk.length) {
      if (this.#state === 'pdu-header' && this.#parts.length === 0) {
        checkType(chunk.readUInt8(offset));
      }
      const bytes = chunk.subarray(offset, offset + this.#needed);
      offset += bytes.length;
      this.#needed -= bytes.length;
      if (this.#state === 'pdv') this.#pass(bytes);
      else this.#gather(bytes);
    }
  }

  #gather(bytes: Buffer): void {
    this.#parts.push(bytes);
    if (this.#needed > 0) return;
    const whole = this.#parts.length === 1 ? bytes : Buffer.concat(this.#parts);
    this.#parts = [];
    if (this.#state === 'pdu-header') this.#beginPdu(whole);
    else if (this.#state === 'pdv-header') this.#beginPdv(whole);
    else {
      this.#expectHeader();
      this.#sink.control(whole.readUInt8(0), whole);
    }
  }

  #beginPdu(header: Buffer): void {
    const type = header.readUInt8(0);
    const length = header.readUInt32BE(2);
    const limit = type === PduType.Data ? MAX_DATA_PDU_LENGTH : MAX_CONTROL_PDU_LENGTH;
    if (length > limit) {
      throw new ProtocolError(`A PDU of ${length} bytes exceeds the limit of ${limit} bytes`);
    }
    if (type === PduType.Data) {
      this.#leftInPdu = length;
      this.#expectHeader();
      return;
    }
    if (length < 4) throw new ProtocolError(`A PDU of type ${type} has only ${length} bytes`);
    this.#state = 'control';
    this.#parts = [header];
    this.#needed = length;
  }

  #beginPdv(header: Buffer): void {
    const length = header.readUInt32BE(0);
    if (length < 2 || length + 4 > this.#leftInPdu) {
      throw new ProtocolError(`A PDV of ${length} bytes does not fit its PDU`);
    }
    this.#leftInPdu -= length + 4;
    this.#contextId = header.readUInt8(4);
    this.#control = header.readUInt8(5);
    this.#state = 'pdv';
    this.#needed = length - 2;
    if (this.#needed === 0) this.#pass(EMPTY);
  }

  #pass(bytes: Buffer): void {
    const complete = this.#needed === 0;
    this.#sink.fragment({
      contextId: this.#contextId,
      command: (this.#control & Control.Command) !== 0,
      last: complete && (this.#control & Control.Last) !== 0,
      bytes,
    });
    if (complete) this.#expectHeader();
  }

  #expectHeader(): void {
    if (this.#leftInPdu > 0 && this.#leftInPdu < PDV_HEADER_LENGTH) {
      throw new ProtocolError(`A P-DATA-TF PDU ends with ${this.#leftInPdu} stray bytes`);
    }
    this.#state = this.#leftInPdu > 0 ? 'pdv-header' : 'pdu-header';
    this.#needed = this.#leftInPdu > 0 ? PDV_HEADER_LENGTH : PDU_HEADER_LENGTH;
  }
}

function checkType(type: number): void {
  if (type >= PduType.AssociateRequest && type <= PduType.Abort) return;
  const hint = type === TLS_HANDSHAKE ? 'it looks like TLS, on a plain port' : 'it is not DICOM';
  throw new ProtocolError(
    `The peer sent a PDU of type 0x${type.toString(16).padStart(2, '0')}: ${hint}`,
    AbortReason.UnrecognizedPdu,
  );
}
