import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parametersOf } from '../../services/fhir-api/src/definitions/parameters.ts';
import { select } from '../../services/fhir-api/src/index/paths.ts';
import { createEvaluator } from '../../services/fhir-api/src/validation/fhirpath.ts';
import { examples } from './official-examples.ts';

it('selects for each search parameter what a FHIRPath engine selects', () => {
  const directory = join(import.meta.dirname, '..', 'node_modules', 'hl7.fhir.r5.core');
  const definitions = readdirSync(directory)
    .filter((file) => file.startsWith('SearchParameter-'))
    .map((file) => JSON.parse(readFileSync(join(directory, file), 'utf8')));
  const expressions = new Map(definitions.map(({ url, expression }) => [url, expression]));
  const distinct = (values) => [...new Set(values.map((value) => JSON.stringify(value)))].sort();
  const evaluate = createEvaluator();
  let found = 0;
  for (const { file, resource, type } of examples) {
    for (const { code, url, paths } of parametersOf(type).values()) {
      if (paths[0].type === 'deceased') continue;
      // Targets are told apart later, when a reference is indexed.
      const expression = expressions.get(url).replaceAll(/\.where\(resolve\(\) is \w+\)/g, '');
      // Branch by branch: the engine's union takes numbers that are close for equal.
      const selected = expression
        .split(/ \| (?=[(A-Z])/)
        .filter((branch) => new RegExp(`^\\(*(${type}\\b|Resource\\b|[a-z])`).test(branch))
        .flatMap((branch) => evaluate(type, branch, resource, {}));
      const expected = distinct(selected.filter((one) => one !== null));
      const actual = distinct(select(resource, paths).map(({ value }) => value));
      expect.soft(actual, `${file} ${code}`).toEqual(expected);
      found += actual.length;
    }
  }
  expect(found).toBeGreaterThan(3000);
});
