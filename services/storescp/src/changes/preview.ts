// What a change would do, for a person to read.

import type { DataSet, DicomJson } from '@gantry/dicom';
import { keywordOf, Tag, tagToHex } from '@gantry/dicom';
import type { NamedPatient } from '@gantry/identity';
import type { ServiceContext, Transaction } from '@gantry/runtime';
import { loadSeries } from '../announce/series-state.ts';
import { recipientsOfSeries } from '../correct/recall.ts';
import type { Effect } from '../filing/change.ts';
import type { Changes } from '../filing/corrections.ts';
import { outsideBin } from '../filing/hold-reasons.ts';
import { textOf } from '../filing/patient-changes.ts';
import { readLeniently } from '../index/attributes.ts';
import { readMetadataOf } from '../index/instance-metadata.ts';
import type { ChosenHidden, ChosenShown } from '../index/query/chosen.ts';
import type { Source } from './target.ts';

interface Place {
  patient: NamedPatient;
  studyInstanceUid: string;
  accessionNumber: string | undefined;
}

export interface Chosen extends Source {
  shown: ChosenShown[];
  hidden: ChosenHidden[];
}

export interface Preview {
  kind: Effect['kind'];
  from: Place;
  to: Place | undefined;
  instances: number;
  series: {
    seriesInstanceUid: string;
    newSeriesInstanceUid: string | undefined;
    modality: string;
    description: string;
    instances: number;
    /** By its first image. Null where there is no such attribute. */
    attributes: { keyword: string; from: string | null; to: string | null }[];
  }[];
  /** Those who are sent a rejection note. */
  destinations: string[];
  warnings: string[];
}

function shown(dataSet: DataSet, tag: number): string | null {
  const element = dataSet.get(tag);
  if (!element) return null;
  return element.kind === 'sequence' ? `(${element.items.length} items)` : textOf(dataSet, tag);
}

function differences(metadata: DicomJson, { set, remove }: Changes) {
  const tags = [...Object.keys(set).map((name) => Number.parseInt(name, 16)), ...remove];
  const [before, after] = [readLeniently(metadata, tags.map(tagToHex)), readLeniently(set)];
  return [...new Set(tags)]
    .map((tag) => ({
      keyword: keywordOf(tag) ?? tagToHex(tag),
      from: shown(before, tag),
      to: shown(after, tag),
    }))
    .filter(({ from, to }) => from !== to && (from || to));
}

export async function previewOf(
  context: ServiceContext,
  transaction: Transaction,
  chosen: Chosen,
  effect: Effect,
): Promise<Preview> {
  const { patient, studyInstanceUid, accessionNumber } = chosen;
  const ruling = effect.kind === 'move' ? effect.ruling : undefined;
  const destinations = new Set<string>();
  const warnings: string[] = [];
  const series: Preview['series'] = [];
  for (const key of new Set(chosen.shown.map(({ seriesKey }) => seriesKey))) {
    const images = chosen.shown.filter(({ seriesKey }) => seriesKey === key);
    const state = await loadSeries(transaction, key, context.site.current.spec.timeZone);
    const { seriesInstanceUid, modality, description } = state.series;
    const metadata =
      'changes' in effect ? await readMetadataOf(transaction, images[0]?.key ?? 0) : {};
    series.push({
      ...{ seriesInstanceUid, modality, description, instances: images.length },
      newSeriesInstanceUid:
        effect.kind === 'move' ? effect.partsOfSeries[seriesInstanceUid] : undefined,
      attributes: 'changes' in effect ? differences(metadata, effect.changes) : [],
    });
    if (metadata[tagToHex(Tag.DigitalSignaturesSequence)])
      warnings.push(
        `Series ${seriesInstanceUid} came signed. Its files go out as received if the change would break that signature.`,
      );
    if (effect.kind !== 'move' && effect.kind !== 'reject') continue;
    for (const { destination } of await recipientsOfSeries(context, transaction, state, images))
      destinations.add(destination);
  }
  const hidden = effect.kind === 'delete' ? outsideBin(chosen.hidden) : [];
  if (hidden.length > 0)
    warnings.push(
      `${hidden.length} of the images are not shown, such as rejected or replaced ones.`,
    );
  return {
    kind: effect.kind,
    from: { patient, studyInstanceUid, accessionNumber },
    to: ruling && {
      patient: ruling.patient,
      studyInstanceUid: ruling.studyInstanceUid,
      accessionNumber: ruling.accessionNumber,
    },
    instances: chosen.shown.length + hidden.length,
    ...{ series, warnings, destinations: [...destinations] },
  };
}
