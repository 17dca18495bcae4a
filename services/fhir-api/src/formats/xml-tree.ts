import { escapeXml, xmlElement } from '@gantry/xml';
import { SaxesParser } from 'saxes';
import { MAX_NESTING } from './json-text.ts';
import { refusal } from './outcome.ts';

export const FHIR_NAMESPACE = 'http://hl7.org/fhir';
export const XHTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';
const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';

export interface XmlElement {
  name: string;
  namespace: string;
  /** Those in no namespace, and `xml:` ones. */
  attributes: Map<string, string>;
  children: (XmlElement | string)[];
  /** The element's text in the document. */
  source: string;
}

export function parseXmlTree(text: string): XmlElement {
  const parser = new SaxesParser({ xmlns: true });
  const open: { element: XmlElement; start: number }[] = [];
  let root: XmlElement | undefined;
  const addText = (content: string) => open.at(-1)?.element.children.push(content);

  parser.on('error', (error) => {
    throw refusal(400, 'structure', `The XML is malformed at ${error.message}`);
  });
  parser.on('doctype', () => parser.fail('FHIR forbids a DOCTYPE'));
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentag', (tag) => {
    if (open.length >= MAX_NESTING) parser.fail(`nesting is limited to ${MAX_NESTING} levels`);
    const attributes = Object.values(tag.attributes)
      .filter(({ uri }) => uri === '' || uri === XML_NAMESPACE)
      .map(({ name, value }) => [name, value] as const);
    const element = {
      name: tag.local,
      namespace: tag.uri,
      attributes: new Map(attributes),
      children: [],
      source: '',
    };
    open.at(-1)?.element.children.push(element);
    open.push({ element, start: text.lastIndexOf('<', parser.position - 1) });
  });
  parser.on('closetag', () => {
    const closed = open.pop();
    if (closed) closed.element.source = text.slice(closed.start, parser.position);
    root = closed?.element;
  });
  parser.write(text).close();
  if (!root) throw refusal(400, 'structure', 'The XML has no element');
  return root;
}

/** Whether a text is exactly one well-formed XHTML `div`, and so can be embedded as it is. */
export function isXhtmlDiv(text: string): boolean {
  try {
    const { name, namespace, source } = parseXmlTree(text);
    return name === 'div' && namespace === XHTML_NAMESPACE && source === text.trim();
  } catch {
    return false;
  }
}

/** A narrative as JSON holds it: its own text, or written anew if it leans on outer namespaces. */
export function xhtmlText(div: XmlElement): string {
  if (div.source.startsWith('<div') && isXhtmlDiv(div.source)) return div.source;
  const write = (node: XmlElement | string, xmlns?: string): string => {
    if (typeof node === 'string') return escapeXml(node);
    const content = node.children.map((child) => write(child)).join('');
    return xmlElement(node.name, { xmlns, ...Object.fromEntries(node.attributes) }, content);
  };
  return write(div, XHTML_NAMESPACE);
}
