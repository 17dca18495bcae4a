import { isIP, SocketAddress } from 'node:net';

export interface ProxyHeader {
  length: number;
  /** The client's address; absent for the proxy's own connections, such as its health checks. */
  address?: string;
}

const V1 = Buffer.from('PROXY ');
const V1_MAX_LENGTH = 107;
const V2 = Buffer.from('0d0a0d0a000d0a515549540a', 'hex');
const V2_FIXED_LENGTH = 16;

const mayBe = (bytes: Buffer, signature: Buffer) =>
  signature.subarray(0, bytes.length).equals(bytes.subarray(0, signature.length));

/** HAProxy's PROXY protocol, versions 1 and 2. Undefined means that more bytes are needed. */
export function parseProxyHeader(bytes: Buffer): ProxyHeader | undefined {
  if (mayBe(bytes, V1)) return parseText(bytes);
  if (mayBe(bytes, V2)) return parseBinary(bytes);
  throw new Error('the connection comes from a proxy range, but has no PROXY header');
}

function parseText(bytes: Buffer): ProxyHeader | undefined {
  const end = bytes.subarray(0, V1_MAX_LENGTH).indexOf('\r\n');
  if (end < 0) {
    if (bytes.length < V1_MAX_LENGTH) return undefined;
    throw new Error(`the PROXY header is longer than ${V1_MAX_LENGTH} bytes`);
  }
  const [, family, address = ''] = bytes.toString('latin1', 0, end).split(' ');
  if (family === 'UNKNOWN') return { length: end + 2 };
  if (!isIP(address)) throw new Error('the PROXY header has no valid source address');
  return { length: end + 2, address };
}

function parseBinary(bytes: Buffer): ProxyHeader | undefined {
  if (bytes.length < V2_FIXED_LENGTH) return undefined;
  const length = V2_FIXED_LENGTH + bytes.readUInt16BE(14);
  if (bytes.length < length) return undefined;
  const [command, family] = [bytes.readUInt8(12), bytes.readUInt8(13) >> 4];
  if (command === 0x20 || family === 0) return { length };
  const body = bytes.subarray(V2_FIXED_LENGTH, length);
  if (command === 0x21 && family === 1 && body.length >= 12) {
    return { length, address: body.subarray(0, 4).join('.') };
  }
  if (command === 0x21 && family === 2 && body.length >= 36) {
    const full = body.toString('hex', 0, 16).replaceAll(/.{4}(?!$)/g, '$&:');
    return { length, address: new SocketAddress({ address: full, family: 'ipv6' }).address };
  }
  throw new Error('the PROXY header has an unknown command or address family');
}
