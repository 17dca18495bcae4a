import { ANY, exactly, type Grammar } from './grammar.ts';

const TOKEN = /^[\w.:-]+$/;
const MEMBERS = '(element|sequence)*';
const HEADER = { 'xfer!': TOKEN, name: ANY };
const IDENTITY = { 'tag!': ANY, 'vr!': TOKEN, len: TOKEN, name: ANY };
const loaded = exactly('yes|no');

/** The structure of DCMTK's XML for a file or data set. */
export const DCMTK_GRAMMAR: Grammar = {
  'file-format': { children: 'meta-header data-set' },
  'meta-header': { children: 'element+', attributes: HEADER },
  'data-set': { children: MEMBERS, attributes: HEADER },
  element: {
    text: ANY,
    attributes: { ...IDENTITY, vm: TOKEN, loaded, binary: exactly('yes|no|hidden|base64|file') },
  },
  sequence: { children: 'item*|pixel-item*', attributes: { ...IDENTITY, card: TOKEN } },
  item: { children: MEMBERS, attributes: { card: TOKEN, len: TOKEN, offset: TOKEN } },
  'pixel-item': {
    text: ANY,
    attributes: { len: TOKEN, loaded, binary: exactly('yes|hidden|base64|file') },
  },
};

/** The same as a document type definition. */
export function documentTypeDefinition(): string {
  const declarations = Object.entries(DCMTK_GRAMMAR).map(([name, { children, attributes }]) => {
    const content = children?.replace(' ', ', ') ?? '#PCDATA';
    const list = Object.keys({ ...attributes, xmlns: ANY }).map((attribute) => {
      return attribute.endsWith('!')
        ? `${attribute.slice(0, -1)} CDATA #REQUIRED`
        : `${attribute} CDATA #IMPLIED`;
    });
    return `<!ELEMENT ${name} (${content})>\n<!ATTLIST ${name} ${list.join(' ')}>\n`;
  });
  return declarations.join('');
}
