import { isPrimitive, type Structure, structureOf } from '../definitions/structures.ts';
import { isObject, isResource, type Json, type JsonObject, listOf, type Resource } from './json.ts';
import { escapeXml, FHIR_NAMESPACE, isXhtmlDiv, XHTML_NAMESPACE } from './xml-tree.ts';

export function writeXml(resource: Resource, pretty = false): string {
  const namespace = ` xmlns="${FHIR_NAMESPACE}"`;
  const root = writeResource(resource, pretty ? '\n' : '', namespace);
  return `<?xml version="1.0" encoding="UTF-8"?>${root}`;
}

/** A margin is a line break with its indentation, or empty for compact output. */
const deeper = (margin: string) => margin && `${margin}  `;

function writeResource(resource: Resource, margin: string, namespace = ''): string {
  const { resourceType } = resource;
  return writeElement(resourceType, resource, structureOf(resourceType), margin, namespace);
}

function writeElement(
  name: string,
  object: JsonObject,
  structure: Structure,
  margin: string,
  givenAttribute = '',
): string {
  let attributes = '';
  let content = '';
  for (const { key, type, element } of structure.properties.values()) {
    const value = object[key];
    const extra = object[`_${key}`];
    if (value === undefined && extra === undefined) continue;
    if (element.attribute) {
      attributes += ` ${key}="${escapeXml(String(value))}"`;
      continue;
    }
    const values = listOf(value);
    const extras = listOf(extra);
    for (let index = 0; index < Math.max(values.length, extras.length); index++) {
      content += writeValue(key, type, values[index] ?? null, extras[index], deeper(margin));
    }
  }
  const start = `${margin}<${name}${attributes}${givenAttribute}`;
  return content ? `${start}>${content}${margin}</${name}>` : `${start}/>`;
}

function writeValue(
  key: string,
  type: string,
  value: Json,
  extra: Json | undefined,
  margin: string,
) {
  if (type === 'xhtml') {
    const div = String(value);
    const plain = () => `<div xmlns="${XHTML_NAMESPACE}">${escapeXml(div)}</div>`;
    return margin + (isXhtmlDiv(div) ? div : plain());
  }
  if (isPrimitive(type)) {
    const attribute = value === null ? '' : ` value="${escapeXml(String(value))}"`;
    const extras = isObject(extra) ? extra : {};
    return writeElement(key, extras, structureOf('Element'), margin, attribute);
  }
  if (isResource(value) && (type === 'Resource' || structureOf(type).resource)) {
    return `${margin}<${key}>${writeResource(value, deeper(margin))}${margin}</${key}>`;
  }
  return isObject(value) ? writeElement(key, value, structureOf(type), margin) : '';
}
