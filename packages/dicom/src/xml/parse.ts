import { gunzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { SaxesParser } from 'saxes';
import { XmlError, type XmlNode } from './node.ts';

const MAX_DEPTH = 256;
const MAX_INFLATED_BYTES = 500 * 1024 * 1024;

function encodingOf(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  if (start === 'fffe0000' || start === '3c000000') return 'utf-32le';
  if (start === '0000feff' || start === '0000003c') return 'utf-32be';
  if (start.startsWith('fffe') || start.startsWith('3c00')) return 'utf-16le';
  if (start.startsWith('feff') || start.startsWith('003c')) return 'utf-16be';
  if (start.startsWith('efbbbf')) return 'utf-8';
  const declaration = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/;
  return declaration.exec(bytes.toString('latin1', 0, 256))?.[1] ?? 'utf-8';
}

function isUtf8(bytes: Buffer): boolean {
  return Buffer.from(bytes.toString()).equals(bytes);
}

function decode(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  if (/^iso-2022-jp$/i.test(encoding)) return new TextDecoder(encoding).decode(bytes);
  const supported: boolean = iconv.encodingExists(encoding);
  if (!supported) throw new Error(`the XML encoding ${encoding} is not known`);
  const text = iconv.decode(bytes, encoding);
  if (
    /^utf-?8$/i.test(encoding)
      ? !isUtf8(bytes)
      : !/^(utf|gb18)/i.test(encoding) && text.includes('\uFFFD')
  ) {
    const line = text.slice(0, text.indexOf('\uFFFD')).split('\n').length;
    throw new Error(`line ${line} is not valid ${encoding}: name the real encoding in <?xml ...?>`);
  }
  // An editor that saves as UTF-8 leaves the declaration alone, and every accent would be garbled.
  if (/^(iso-?8859|windows|latin)/i.test(encoding) && /[^\0-\x7f]/.test(text) && isUtf8(bytes)) {
    throw new Error(`the XML declares ${encoding} but is UTF-8: correct its first line`);
  }
  return text;
}

/**
 * Parses XML, plain or gzipped. No DTD is read and no entity but XML's own five is expanded, so
 * a document can neither reach a file or a URL nor grow in memory.
 */
export function parseXml(input: Uint8Array): XmlNode {
  let bytes = Buffer.from(input.buffer, input.byteOffset, input.length);
  if (bytes.toString('hex', 0, 2) === '1f8b') {
    bytes = gunzipSync(bytes, { maxOutputLength: MAX_INFLATED_BYTES });
  }
  const parser = new SaxesParser({ xmlns: true });
  const roots: XmlNode[] = [];
  const open: XmlNode[] = [];
  const addText = (text: string) => {
    const node = open.at(-1);
    if (node) node.text += text;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('closetag', () => open.pop());
  parser.on('opentag', (tag) => {
    const own = Object.values(tag.attributes).filter(({ uri }) => uri === '');
    const node: XmlNode = {
      name: tag.local,
      namespace: tag.uri,
      attributes: new Map(own.map(({ local, value }) => [local, value])),
      children: [],
      text: '',
      line: parser.line,
    };
    if (open.length >= MAX_DEPTH) throw new XmlError(node, `nested more than ${MAX_DEPTH} deep`);
    (open.at(-1)?.children ?? roots).push(node);
    open.push(node);
  });
  parser.on('error', (cause) => {
    const problem = cause.message.replace(/^\d+:\d+: |\.$/g, '');
    const hint = problem === 'undefined entity' ? ' (entities are never resolved)' : '';
    throw new Error(`line ${parser.line} is not well-formed XML: ${problem}${hint}`, { cause });
  });
  parser.write(decode(bytes)).close();
  const [root] = roots;
  if (!root) throw new Error('the XML has no root element');
  return root;
}
