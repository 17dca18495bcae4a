export interface XmlNode {
  name: string;
  namespace: string;
  attributes: ReadonlyMap<string, string>;
  children: XmlNode[];
  /** All text directly inside the element. */
  text: string;
  line: number;
}

export class XmlError extends Error {
  constructor(node: Pick<XmlNode, 'name' | 'line'>, problem: string, options?: ErrorOptions) {
    super(`line ${node.line}, <${node.name}>: ${problem}`, options);
  }
}

export function child(node: XmlNode | undefined, name: string): XmlNode | undefined {
  return node?.children.find((candidate) => candidate.name === name);
}

export function childrenNamed(node: XmlNode | undefined, name: string): XmlNode[] {
  return node?.children.filter((candidate) => candidate.name === name) ?? [];
}

export function requiredAttribute(node: XmlNode, name: string): string {
  const value = node.attributes.get(name)?.trim();
  if (!value) throw new XmlError(node, `the attribute ${name} is missing`);
  return value;
}

export function checkNamespace(root: XmlNode, namespace: string): void {
  if (root.namespace !== namespace) throw new XmlError(root, `the namespace must be ${namespace}`);
}
