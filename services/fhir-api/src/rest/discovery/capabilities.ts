// The CapabilityStatement, from the same tables that answer the requests.
import { auditParameters } from '../../audit-events/query.ts';
import { isStored, parametersOf, servedTypes, storedTypes } from '../../definitions/parameters.ts';
import { type JsonObject, nonEmpty, type Resource } from '../../formats/json.ts';
import { referenceParameters } from '../../search/includes.ts';
import { routes } from '../routes.ts';

const BULK_DATA = 'http://hl7.org/fhir/uv/bulkdata';

function definitionOf(type: string, name: string): string {
  if (name === 'export') {
    return `${BULK_DATA}/OperationDefinition/${type ? `${type.toLowerCase()}-` : ''}export`;
  }
  return `http://hl7.org/fhir/OperationDefinition/${name === 'validate' ? 'Resource' : type}-${name}`;
}

/** The interactions and operations of a type; for no type, those of the system. */
function abilitiesOf(type: string) {
  const isOfType = (first: string) =>
    type ? first === type || (first === ':type' && isStored(type)) : !/^[:A-Z]/.test(first);
  const own = routes.filter(({ pattern }) => isOfType(pattern.split('/')[0] ?? ''));
  const names = [...new Set(own.map(({ name }) => name))];
  const operations = names.filter((name) => name.startsWith('$')).map((name) => name.slice(1));
  return {
    interactions: names.filter((name) => !name.startsWith('$') && name !== 'search-compartment'),
    operation: operations.map((name) => ({ name, definition: definitionOf(type, name) })),
  };
}

function searchParametersOf(type: string): JsonObject[] {
  const defined = parametersOf(type);
  return (isStored(type) ? [...defined.keys()] : auditParameters).map((name) => {
    const { url, type: kind = 'token' } = defined.get(name) ?? {};
    return { name, definition: url, type: kind === 'phonetic' ? 'string' : kind };
  });
}

function writeAbilitiesOf(type: string): JsonObject {
  const reverse = storedTypes.flatMap((source) =>
    referenceParameters(source)
      .filter(({ targets }) => targets?.includes(type))
      .map(({ code }) => `${source}:${code}`),
  );
  return {
    versioning: 'versioned-update',
    readHistory: true,
    updateCreate: true,
    conditionalCreate: true,
    conditionalRead: 'full-support',
    conditionalUpdate: true,
    conditionalPatch: true,
    conditionalDelete: 'single',
    referencePolicy: ['literal', 'logical'],
    searchInclude: nonEmpty(referenceParameters(type).map(({ code }) => `${type}:${code}`)),
    searchRevInclude: nonEmpty(reverse),
  };
}

function resourceCapability(type: string): JsonObject {
  const { interactions, operation } = abilitiesOf(type);
  return {
    type,
    profile: `http://hl7.org/fhir/StructureDefinition/${type}`,
    interaction: interactions.map((code) => ({ code })),
    ...(isStored(type) ? writeAbilitiesOf(type) : { versioning: 'no-version' }),
    searchParam: searchParametersOf(type),
    operation: nonEmpty(operation),
  };
}

const SECURITY_SERVICE = 'http://hl7.org/fhir/restful-security-service';
let rest: JsonObject | undefined;

function restCapability(): JsonObject {
  const { interactions, operation } = abilitiesOf('');
  return {
    mode: 'server',
    security: { service: [{ coding: [{ system: SECURITY_SERVICE, code: 'SMART-on-FHIR' }] }] },
    resource: servedTypes.map(resourceCapability),
    interaction: ['transaction', 'batch', ...interactions].map((code) => ({ code })),
    operation,
    compartment: ['http://hl7.org/fhir/CompartmentDefinition/patient'],
  };
}

export function capabilityStatement(base: string, siteName: string): Resource {
  rest ??= restCapability();
  return {
    resourceType: 'CapabilityStatement',
    id: 'gantry',
    url: `${base}/metadata`,
    name: 'Gantry',
    status: 'active',
    date: new Date(performance.timeOrigin).toISOString(),
    kind: 'instance',
    software: { name: 'Gantry' },
    implementation: { description: `The FHIR API of the site ${siteName}`, url: base },
    fhirVersion: '5.0.0',
    format: ['application/fhir+json', 'application/fhir+xml', 'json', 'xml'],
    patchFormat: ['application/json-patch+json'],
    rest: [rest],
  };
}
