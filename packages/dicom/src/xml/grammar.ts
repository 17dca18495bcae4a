import { XmlError, type XmlNode } from './node.ts';

/** What one element may hold. */
export interface Rule {
  /** A pattern for the names of its children, each followed by a space. None by default. */
  children?: string;
  /** The rule of a child, where it is not the one with the child's own name. */
  rules?: Record<string, string>;
  /** Every attribute that it may have. A name that ends in `!` is required. */
  attributes?: Record<string, RegExp>;
  /** What its text must match. By default it has none. */
  text?: RegExp;
}

export type Grammar = Record<string, Rule>;

export const ANY = /^/;

/** Matches exactly one of the choices, given with `|` between them. */
export const exactly = (choices: string): RegExp => new RegExp(`^(?:${choices})$`, 'su');

/** `a b? (c|d)*` as a pattern for names that are each followed by a space. */
function contentPattern(model: string): RegExp {
  const source = model
    .replaceAll(' ', ',')
    .replace(/[a-z][\w-]*/g, '(?:$& )')
    .replaceAll(',', '');
  return new RegExp(`^(?:${source})$`);
}

function checkAttributes(node: XmlNode, { attributes = {} }: Rule): void {
  const declared = new Map(Object.entries(attributes));
  for (const name of declared.keys()) {
    if (name.endsWith('!') && !node.attributes.has(name.slice(0, -1))) {
      throw new XmlError(node, `the attribute ${name.slice(0, -1)} is missing`);
    }
  }
  for (const [name, value] of node.attributes) {
    const form = declared.get(name) ?? declared.get(`${name}!`);
    if (!form) throw new XmlError(node, `it cannot have the attribute ${name}`);
    if (!form.test(value)) throw new XmlError(node, `the attribute ${name} has a wrong value`);
  }
}

/** Throws an XmlError at the first place where the document leaves the grammar. */
export function validate(node: XmlNode, grammar: Grammar, ruleName = node.name): void {
  const rule = Object.hasOwn(grammar, ruleName) ? grammar[ruleName] : undefined;
  if (!rule) throw new XmlError(node, 'this element is not known');
  checkAttributes(node, rule);
  const names = node.children.map(({ name }) => `${name} `).join('');
  if (!contentPattern(rule.children ?? '').test(names)) {
    throw new XmlError(node, `its children must be: ${rule.children ?? 'none'}`);
  }
  if (rule.text ? !rule.text.test(node.text.trim()) : node.text.trim() !== '') {
    throw new XmlError(node, rule.text ? 'its text has a wrong form' : 'it cannot hold text');
  }
  for (const inner of node.children) validate(inner, grammar, rule.rules?.[inner.name]);
}
