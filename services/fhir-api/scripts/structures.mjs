// StructureDefinitions and expansions, cut down to the shapes of src/definitions/structures.ts.
import { resourcesOf } from './packages.mjs';

const lastSegment = (url) => url.split('/').at(-1);
// The validator checks these itself: they apply to every element and every extension.
const builtIn = new Set(['ele-1', 'ext-1']);
const noComparator = {
  key: 'sqty-1',
  human: 'The comparator is not used on a SimpleQuantity',
  expression: 'comparator.empty()',
};

// The fhirpath library has no lowBoundary() for a Quantity, so these compare values of one unit.
const ordered = (low, high) =>
  `(${low}.code | ${high}.code).count() > 1 or (${low}.unit | ${high}.unit).count() > 1 or ` +
  `${low}.value.lowBoundary() <= ${high}.value.highBoundary()`;
const restated = {
  'rng-2': ordered('low', 'high'),
  'ratrng-2': ordered('lowNumerator', 'highNumerator'),
};

function invariantsOf(element) {
  const invariants = (element.constraint ?? [])
    .filter(({ key, severity }) => severity === 'error' && !builtIn.has(key))
    .map(({ key, human, expression }) => ({ key, human, expression: restated[key] ?? expression }));
  return invariants.length > 0 ? invariants : undefined;
}

function typeCode(type) {
  const declared = type.extension?.find(({ url }) => url.endsWith('structuredefinition-fhir-type'));
  return declared?.valueUrl ?? type.code;
}

function compileElement(element, hasChildren) {
  const name = element.path.split('.').at(-1);
  const declared = element.type ?? [];
  let types = declared.map(typeCode);
  if (hasChildren) types = [element.path];
  if (element.contentReference) types = [element.contentReference.split('#')[1]];
  // The snapshots give the id of a data type the pattern of a resource's id, unlike Element itself.
  if (element.base?.path === 'Element.id') types = ['string'];
  const targets = declared
    .filter(({ code }) => code === 'Reference' || code === 'CodeableReference')
    .flatMap((type) => type.targetProfile ?? [])
    .map(lastSegment);
  const simple =
    declared.length === 1 && declared[0].profile?.some((url) => url.endsWith('/SimpleQuantity'));
  const required = element.binding?.strength === 'required';
  return {
    name: name.replace('[x]', ''),
    types,
    choice: name.endsWith('[x]') || undefined,
    required: element.min > 0 || undefined,
    repeats: element.max === '*' || undefined,
    summary: element.isSummary || undefined,
    attribute: element.representation?.includes('xmlAttr') || undefined,
    valueSet: required ? element.binding.valueSet?.split('|')[0] : undefined,
    targets: targets.length > 0 && !targets.includes('Resource') ? targets : undefined,
    invariants: hasChildren ? undefined : simple ? [noComparator] : invariantsOf(element),
  };
}

/** One structure for each resource, complex type and backbone element, by name or path. */
export function compileStructures() {
  const structures = new Map();
  for (const definition of resourcesOf('hl7.fhir.r5.core', 'StructureDefinition')) {
    const { kind, derivation, abstract, type } = definition;
    if (derivation === 'constraint' || (abstract && type !== 'Element')) continue;
    if (kind !== 'resource' && kind !== 'complex-type') continue;
    const elements = definition.snapshot.element.filter(({ max }) => max !== '0');
    const parentOf = ({ path }) => path.slice(0, Math.max(path.lastIndexOf('.'), 0));
    const parents = new Set(elements.map(parentOf));
    for (const element of elements) {
      const hasChildren = parents.has(element.path);
      structures.get(parentOf(element))?.elements.push(compileElement(element, hasChildren));
      if (!hasChildren) continue;
      structures.set(element.path, {
        resource: (kind === 'resource' && element.path === type) || undefined,
        elements: [],
        invariants: invariantsOf(element),
      });
    }
  }
  return structures;
}

const flatten = (codes = []) => codes.flatMap((code) => [code, ...flatten(code.contains)]);

/** The codes, by system, of each required binding whose expansion is complete. */
export function compileValueSets(structures) {
  const bound = new Set(
    [...structures.values()].flatMap(({ elements }) => elements.map(({ valueSet }) => valueSet)),
  );
  const valueSets = new Map();
  for (const { url, expansion } of resourcesOf('hl7.fhir.r5.expansions', 'ValueSet')) {
    if (!bound.has(url) || !expansion?.contains) continue;
    const partial = expansion.extension?.some(({ url }) => /toocostly|unclosed/.test(url));
    if (partial) continue;
    const systems = {};
    for (const { system, code, abstract } of flatten(expansion.contains)) {
      if (abstract || !code) continue;
      systems[system] = [...(systems[system] ?? []), code];
    }
    valueSets.set(url, systems);
  }
  return valueSets;
}
