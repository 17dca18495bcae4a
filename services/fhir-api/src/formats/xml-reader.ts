import {
  isPrimitive,
  isResourceType,
  type Property,
  type Structure,
  structureOf,
} from '../definitions/structures.ts';
import { exactNumber, type Json, type JsonObject, type Resource } from './json.ts';
import { refusal } from './outcome.ts';
import { jsonKindOf } from './primitives.ts';
import {
  FHIR_NAMESPACE,
  parseXmlTree,
  XHTML_NAMESPACE,
  type XmlElement,
  xhtmlText,
} from './xml-tree.ts';

const malformed = (path: string, message: string) => refusal(400, 'structure', message, path);

/** Reads FHIR XML into the form of FHIR JSON. The values are left for validation to judge. */
export function parseXml(text: string): Resource {
  const root = parseXmlTree(text);
  return readResource(root, root.name);
}

function readResource(element: XmlElement, path: string): Resource {
  if (element.namespace !== FHIR_NAMESPACE) {
    throw malformed(path, `the namespace must be ${FHIR_NAMESPACE}`);
  }
  if (!isResourceType(element.name)) throw malformed(path, `${element.name} is no resource type`);
  return { resourceType: element.name, ...readObject(element, structureOf(element.name), path) };
}

function childElements(element: XmlElement, path: string): XmlElement[] {
  if (element.children.some((child) => typeof child === 'string' && child.trim())) {
    throw malformed(path, 'holds text; a value belongs in the "value" attribute');
  }
  return element.children.filter((child) => typeof child !== 'string');
}

function readObject(element: XmlElement, structure: Structure, path: string): JsonObject {
  const object: JsonObject = {};
  for (const [name, value] of element.attributes) {
    if (!structure.properties.get(name)?.element.attribute) {
      throw malformed(path, `has no attribute "${name}"`);
    }
    object[name] = value;
  }
  const groups = new Map<Property, XmlElement[]>();
  for (const child of childElements(element, path)) {
    const property = structure.properties.get(child.name);
    const namespace = property?.type === 'xhtml' ? XHTML_NAMESPACE : FHIR_NAMESPACE;
    const childPath = `${path}.${child.name}`;
    if (!property || property.element.attribute) {
      throw malformed(childPath, `is not an element of ${structure.name}`);
    }
    if (child.namespace !== namespace) throw malformed(childPath, `must be in ${namespace}`);
    const group = groups.get(property) ?? [];
    group.push(child);
    groups.set(property, group);
  }
  for (const [property, children] of groups) {
    Object.assign(object, readProperty(property, children, `${path}.${property.key}`));
  }
  return object;
}

function readProperty({ key, type, element }: Property, children: XmlElement[], path: string) {
  if (!element.repeats && children.length > 1) throw malformed(path, 'may appear only once');
  const read = children.map((child, index) =>
    readValue(child, type, element.repeats ? `${path}[${index}]` : path),
  );
  const members: JsonObject = {};
  for (const [name, values] of [
    [key, read.map(({ value }) => value)],
    [`_${key}`, read.map(({ extras }) => extras ?? null)],
  ] as const) {
    if (values.some((value) => value !== null))
      members[name] = element.repeats ? values : values[0];
  }
  return members;
}

function readValue(
  element: XmlElement,
  type: string,
  path: string,
): { value: Json; extras?: Json } {
  if (type === 'xhtml') return { value: xhtmlText(element) };
  if (type === 'Resource') {
    const [resource, ...others] = childElements(element, path);
    if (!resource || others.length > 0) throw malformed(path, 'must hold exactly one resource');
    return { value: readResource(resource, path) };
  }
  if (!isPrimitive(type)) return { value: readObject(element, structureOf(type), path) };

  const text = element.attributes.get('value');
  element.attributes.delete('value');
  const extras = readObject(element, structureOf('Element'), path);
  const hasExtras = Object.keys(extras).length > 0;
  if (text === undefined && !hasExtras) throw malformed(path, 'needs a value or an extension');
  return {
    value: text === undefined ? null : primitive(text, type),
    extras: hasExtras ? extras : undefined,
  };
}

function primitive(text: string, type: string): Json {
  const kind = jsonKindOf(type);
  if (kind === 'boolean' && (text === 'true' || text === 'false')) return text === 'true';
  if (kind === 'number' && /^[-+]?\d[\d.eE+-]*$/.test(text)) {
    return exactNumber(text.replace(/^\+/, ''));
  }
  return text;
}
