import type { DataElement, DataSet, DicomObject } from '@gantry/dicom';
import { type DumpOptions, dumpElement, paletteFor, tagText } from '@gantry/dicom/dump';
import type { Settings } from './options.ts';

interface Match {
  element: DataElement;
  owner: DataSet;
  path: number[];
}

function* find(owner: DataSet, tag: number, path: number[]): Generator<Match> {
  for (const element of owner) {
    if (element.tag === tag) yield { element, owner, path };
    if (element.kind !== 'sequence') continue;
    for (const item of element.items) yield* find(item, tag, [...path, element.tag]);
  }
}

/** The matches of each searched tag in turn. */
export function search({ meta, dataSet }: DicomObject, settings: Settings): Match[] {
  return settings.search.flatMap((tag) => {
    const matches = [...(meta ? find(meta, tag, []) : []), ...find(dataSet, tag, [])];
    return settings.firstOnly ? matches.slice(0, 1) : matches;
  });
}

export function* dumpMatches(matches: Match[], options: DumpOptions & Settings): Generator<string> {
  for (const { element, owner, path } of matches) {
    if (options.prependPath) {
      yield paletteFor(options.colour).green + path.map((tag) => `(${tagText(tag)}).`).join('');
    }
    yield* dumpElement(element, owner, options);
  }
}
