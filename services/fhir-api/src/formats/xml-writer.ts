import type { Attributes } from '@gantry/xml';
import { escapeXml, xmlDeclaration, xmlElement } from '@gantry/xml';
import { isPrimitive, type Structure, structureOf } from '../definitions/structures.ts';
import { isObject, isResource, type Json, type JsonObject, listOf, type Resource } from './json.ts';
import { FHIR_NAMESPACE, isXhtmlDiv, XHTML_NAMESPACE } from './xml-tree.ts';

export function writeXml(resource: Resource, pretty = false): string {
  const root = writeResource(resource, pretty ? '\n' : '', { xmlns: FHIR_NAMESPACE });
  return `${xmlDeclaration()}${root}`;
}

/** A margin is a line break with its indentation, or empty for compact output. */
const deeper = (margin: string) => margin && `${margin}  `;

function writeResource(resource: Resource, margin: string, namespace: Attributes = {}): string {
  const { resourceType } = resource;
  return writeElement(resourceType, resource, structureOf(resourceType), margin, namespace);
}

function writeElement(
  name: string,
  object: JsonObject,
  structure: Structure,
  margin: string,
  given: Attributes = {},
): string {
  const attributes: Attributes = {};
  let content = '';
  for (const { key, type, element } of structure.properties.values()) {
    const value = object[key];
    const extra = object[`_${key}`];
    if (value === undefined && extra === undefined) continue;
    if (element.attribute) {
      attributes[key] = String(value);
      continue;
    }
    const values = listOf(value);
    const extras = listOf(extra);
    for (let index = 0; index < Math.max(values.length, extras.length); index++) {
      content += writeValue(key, type, values[index] ?? null, extras[index], deeper(margin));
    }
  }
  return (
    margin + xmlElement(name, { ...attributes, ...given }, content ? content + margin : undefined)
  );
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
    const plain = () => xmlElement('div', { xmlns: XHTML_NAMESPACE }, escapeXml(div));
    return margin + (isXhtmlDiv(div) ? div : plain());
  }
  if (isPrimitive(type)) {
    const attribute = { value: value === null ? undefined : String(value) };
    const extras = isObject(extra) ? extra : {};
    return writeElement(key, extras, structureOf('Element'), margin, attribute);
  }
  if (isResource(value) && (type === 'Resource' || structureOf(type).resource)) {
    return margin + xmlElement(key, {}, writeResource(value, deeper(margin)) + margin);
  }
  return isObject(value) ? writeElement(key, value, structureOf(type), margin) : '';
}
