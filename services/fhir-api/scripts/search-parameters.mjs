// SearchParameters with their FHIRPath resolved to JSON paths (src/definitions/parameters.ts), so
// that indexing a resource needs no FHIRPath engine.
import { resourcesOf } from './packages.mjs';

/** Splits at each separator that is outside parentheses. */
function split(text, separator) {
  const parts = [''];
  let depth = 0;
  for (const character of text) {
    if (character === '(') depth++;
    if (character === ')') depth--;
    if (character === separator && depth === 0) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.trim());
}

// Two composites name a component that R5 does not define.
const kindByType = { string: 'string', Period: 'date' };

function step(paths, text, structures) {
  if (text.startsWith('(')) return follow(paths, text.slice(1, -1), structures);
  if (text === 'first()') return paths.map((path) => ({ ...path, first: true }));
  const [, ofType] = /^ofType\((\w+)\)$/.exec(text) ?? [];
  if (ofType) return paths.filter(({ type }) => type === ofType);
  const [, target] = /^where\(resolve\(\) is (\w+)\)$/.exec(text) ?? [];
  if (target) return paths.map((path) => ({ ...path, target }));
  const [, key, equals] = /^where\((\w+)='([^']+)'\)$/.exec(text) ?? [];
  if (key) return paths.map((path) => ({ ...path, steps: [...path.steps, { key, equals }] }));
  if (!/^\w+$/.test(text)) throw new Error(`cannot compile the FHIRPath step ${text}`);
  if (/^[A-Z]/.test(text)) return paths.filter(({ type }) => text === type || text === 'Resource');
  return paths.flatMap((path) => {
    const element = structures.get(path.type)?.elements.find(({ name }) => name === text);
    return (element?.types ?? []).map((type) => ({
      steps: [...path.steps, element.choice ? text + type[0].toUpperCase() + type.slice(1) : text],
      type,
      valueSet: type === 'code' ? element.valueSet : undefined,
    }));
  });
}

function follow(paths, expression, structures) {
  return split(expression, '|').flatMap((branch) =>
    split(branch, '.').reduce((found, text) => step(found, text, structures), paths),
  );
}

function pathsOf(type, expression, structures) {
  const start = [{ steps: [], type }];
  const isDeceased = /^(\w+\.deceased)\.exists\(\) and \1 != false$/.exec(expression);
  if (isDeceased) return [{ steps: [], type: 'deceased' }];
  // A parameter that several types share has a branch for each.
  const own = split(expression, '|').filter((branch) =>
    new RegExp(`^\\(*(${type}\\b|Resource\\b|[a-z])`).test(branch),
  );
  return follow(start, own.join('|'), structures);
}

function compile(type, definition, byUrl, structures) {
  const { code, url, expression, processingMode, target, component } = definition;
  const paths = pathsOf(type, expression, structures);
  const components = component?.map((part) => {
    const found = follow([{ steps: [], type: paths[0].type }], part.expression, structures);
    return { type: byUrl.get(part.definition)?.type ?? kindByType[found[0].type], paths: found };
  });
  const kind = processingMode === 'phonetic' ? 'phonetic' : definition.type;
  return { code, url, type: kind, paths, targets: target, components };
}

/** For each served type, its parameters. Those without an expression to index are left out. */
export function compileSearchParameters(types, structures) {
  const definitions = [...resourcesOf('hl7.fhir.r5.core', 'SearchParameter')].filter(
    ({ id }) => !id.startsWith('example') && id !== 'filter',
  );
  const byUrl = new Map(definitions.map((definition) => [definition.url, definition]));
  const indexable = ({ code, expression, processingMode }) =>
    expression &&
    (processingMode !== 'other' || code === 'near') &&
    !/extension\(/.test(expression);
  return new Map(
    types.map((type) => {
      const parameters = definitions
        .filter(({ base }) => base.includes(type) || base.includes('Resource'))
        .filter(indexable)
        .map((definition) => compile(type, definition, byUrl, structures))
        // Observation has two parameters for a canonical value, which it cannot hold.
        .filter(({ paths }) => paths.length > 0);
      return [type, parameters];
    }),
  );
}
