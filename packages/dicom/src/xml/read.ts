import { hasUnmappableText } from '../data-set/convert-text.ts';
import { DataSet } from '../data-set/data-set.ts';
import type { DataElement } from '../data-set/element.ts';
import { describeTag, lookupTag } from '../dictionary/lookup.ts';
import { parseTag, Tag } from '../dictionary/tags.ts';
import { isVr, type Vr } from '../dictionary/vr.ts';
import { DEFAULT_CHARACTER_SET } from '../text/character-set.ts';
import { lookupTransferSyntax, TransferSyntax } from '../uids/transfer-syntaxes.ts';
import type { Writable } from '../write/options.ts';
import { DCMTK_NAMESPACE } from './dcmtk-format.ts';
import { DCMTK_GRAMMAR } from './dcmtk-grammar.ts';
import { validate } from './grammar.ts';
import {
  checkNamespace,
  childrenNamed,
  requiredAttribute,
  XmlError,
  type XmlNode,
} from './node.ts';
import { parseXml } from './parse.ts';
import { binaryValue, readValue, type ValueOptions } from './read-value.ts';

export interface ReadXmlOptions extends ValueOptions {
  validate?: boolean;
  checkNamespace?: boolean;
  /** Leave out a faulty element with a warning, in place of failing. */
  skipFaultyElements?: boolean;
}

function vrOf(node: XmlNode, tag: number): Vr {
  const given = node.attributes.get('vr')?.trim().toUpperCase();
  if (given && isVr(given)) return given;
  if (given === '??') return 'UN';
  // DCMTK's dictionary has codes of its own for the VRs that depend on the context.
  const known = !given || /^(XS|OX|PX|UP)$/.test(given) ? lookupTag(tag)?.vr : undefined;
  if (!known) throw new XmlError(node, given ? `${given} is no VR` : 'the attribute vr is missing');
  return known;
}

function readSequence(node: XmlNode, tag: number, options: ReadXmlOptions): DataElement {
  const encapsulated = tag === Tag.PixelData;
  const expected = encapsulated ? 'pixel-item' : 'item';
  const stranger = node.children.find(({ name }) => name !== expected);
  if (stranger) throw new XmlError(stranger, `only <${expected}> can stand here`);
  if (!encapsulated) {
    const items = node.children.map((item) => readMembers(item, options));
    return { kind: 'sequence', tag, vr: 'SQ', items, undefinedLength: false };
  }
  const fragments = node.children.map(
    (item) => binaryValue(item, 'OB', options) ?? Buffer.alloc(0),
  );
  return { kind: 'fragments', tag, vr: 'OB', fragments };
}

function refuseText(node: XmlNode): void {
  if (node.text.trim()) throw new XmlError(node, 'it cannot hold text');
}

function readMember(node: XmlNode, owner: DataSet, options: ReadXmlOptions): DataElement {
  if (node.name !== 'element' && node.name !== 'sequence') {
    throw new XmlError(node, 'only <element> and <sequence> can stand here');
  }
  const tag = parseTag(requiredAttribute(node, 'tag').replaceAll(' ', ''));
  if (tag === undefined) throw new XmlError(node, 'the tag must be gggg,eeee');
  if (owner.has(tag)) throw new XmlError(node, `${describeTag(tag)} occurs twice`);
  const vr = node.name === 'sequence' ? 'SQ' : vrOf(node, tag);
  if (vr !== 'SQ') return readValue(node, tag, vr, options);
  refuseText(node);
  return readSequence(node, tag, options);
}

function readMembers(node: XmlNode, options: ReadXmlOptions): DataSet {
  refuseText(node);
  const dataSet = new DataSet();
  for (const member of node.children) {
    try {
      dataSet.put(readMember(member, dataSet, options));
    } catch (error) {
      if (!(error instanceof XmlError) || !options.skipFaultyElements) throw error;
      options.warn?.(`${error.message}; it is left out`);
    }
  }
  return dataSet;
}

function partsOf(root: XmlNode): { header?: XmlNode; body: XmlNode } {
  if (root.name === 'data-set') return { body: root };
  if (root.name !== 'file-format')
    throw new XmlError(root, 'the root must be <file-format> or <data-set>');
  const [header] = childrenNamed(root, 'meta-header');
  const [body] = childrenNamed(root, 'data-set');
  if (!body) throw new XmlError(root, 'it has no <data-set>');
  const surplus = root.children.find((node) => node !== header && node !== body);
  if (surplus) throw new XmlError(surplus, 'a file has one <meta-header> and one <data-set>');
  return { header, body };
}

/** Refuses text that the declared character set would silently change. */
export function checkCharacterSet(dataSet: DataSet, node: XmlNode): void {
  if (dataSet.has(Tag.SpecificCharacterSet) && hasUnmappableText(dataSet, DEFAULT_CHARACTER_SET)) {
    throw new XmlError(node, 'it has text that its Specific Character Set lacks: use ISO_IR 192');
  }
}

/** Reads DCMTK's XML for a file or a data set. */
export function readDicomXml(xml: Uint8Array, options: ReadXmlOptions = {}): Writable {
  const root = parseXml(xml);
  if (options.checkNamespace) checkNamespace(root, DCMTK_NAMESPACE);
  if (options.validate) validate(root, DCMTK_GRAMMAR);
  const { header, body } = partsOf(root);
  // The meta information version is hidden by default, and is always the same.
  const meta = header && readMembers(header, { ...options, warn: undefined });
  if (!meta?.bytes(Tag.FileMetaInformationVersion)?.length)
    meta?.delete(Tag.FileMetaInformationVersion);
  const dataSet = readMembers(body, options);
  checkCharacterSet(dataSet, body);
  const transferSyntax =
    body.attributes.get('xfer')?.trim() ||
    meta?.string(Tag.TransferSyntaxUID) ||
    TransferSyntax.ExplicitVRLittleEndian;
  if (!lookupTransferSyntax(transferSyntax))
    throw new XmlError(body, `${transferSyntax} is no known transfer syntax`);
  return { dataSet, meta, transferSyntax };
}
