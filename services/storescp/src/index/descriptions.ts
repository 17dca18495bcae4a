// The attributes of studies and series, which come from their images.

import type { DataSet, DicomJson } from '@gantry/dicom';
import { Tag } from '@gantry/dicom';
import { comparable } from '@gantry/dicom/matching';
import type { Sql, Transaction } from '@gantry/runtime';
import { sql } from '@gantry/runtime';
import type { Image } from '../filing/image.ts';
import { textOf } from '../filing/patient-changes.ts';
import {
  describingNames,
  integerOf,
  jsonb,
  readLeniently,
  seriesAttributes,
  studyAttributes,
} from './attributes.ts';
import type { HasMetadata } from './instance-metadata.ts';
import { metadataColumns, withMetadata } from './instance-metadata.ts';
import { queueAnnouncement } from './job-kinds.ts';

const orElse = (column: Sql, value: string) => sql`coalesce(nullif(${column}, ''), ${value})`;

/** The attributes that have a value stay, and the others take what an image has. */
const filledWith = (column: Sql, given: unknown) => sql`
  ${column} || ${jsonb(given)}::jsonb || (
    SELECT coalesce(jsonb_object_agg(tag, element), '{}')
    FROM jsonb_each(${column}) AS known (tag, element) WHERE element ? 'Value')`;

/** An image fills in what its study lacks, and never empties or changes a value. */
export async function describeStudy(
  transaction: Transaction,
  key: number,
  dataSet: DataSet,
): Promise<void> {
  const text = (tag: number) => textOf(dataSet, tag);
  const attributes = filledWith(sql`attributes`, studyAttributes(dataSet));
  await transaction.query(sql`
    UPDATE studies SET
      date = ${orElse(sql`date`, comparable('DA', text(Tag.StudyDate))[0] ?? '')},
      time = ${orElse(sql`time`, text(Tag.StudyTime).slice(0, 32))},
      accession_number = ${orElse(sql`accession_number`, text(Tag.AccessionNumber))},
      study_id = ${orElse(sql`study_id`, text(Tag.StudyID))},
      description = ${orElse(sql`description`, text(Tag.StudyDescription))},
      referring_physician_name = ${orElse(sql`referring_physician_name`, text(Tag.ReferringPhysicianName))},
      attributes = ${attributes}
    WHERE key = ${key} AND attributes <> ${attributes}`);
}

function seriesFilledWith(dataSet: DataSet): Sql {
  const text = (tag: number) => textOf(dataSet, tag);
  return sql`
    modality = ${orElse(sql`series.modality`, text(Tag.Modality))},
    number = coalesce(series.number, ${integerOf(dataSet, Tag.SeriesNumber)}),
    description = ${orElse(sql`series.description`, text(Tag.SeriesDescription))},
    body_part = ${orElse(sql`series.body_part`, text(Tag.BodyPartExamined))},
    attributes = ${filledWith(sql`series.attributes`, seriesAttributes(dataSet))}`;
}

/** Creates the series or fills in what it lacks, and locks it either way. */
export async function ensureSeries(
  transaction: Transaction,
  studyKey: number,
  image: Image,
  dataSet: DataSet,
  { traceparent, restored }: { traceparent: string; restored: boolean },
): Promise<{ key: number; epoch: number }> {
  const [row] = await transaction.query<{ key: number; epoch: number }>(sql`
    INSERT INTO series (
      uid, study_key, modality, number, description, body_part, attributes, calling_ae_title,
      traceparent, copies_known)
    VALUES (
      ${image.seriesInstanceUid}, ${studyKey}, ${image.modality},
      ${integerOf(dataSet, Tag.SeriesNumber)}, ${textOf(dataSet, Tag.SeriesDescription)},
      ${textOf(dataSet, Tag.BodyPartExamined)}, ${jsonb(seriesAttributes(dataSet))},
      ${image.sender.callingAeTitle}, ${traceparent}, ${!restored})
    ON CONFLICT (study_key, uid) DO UPDATE SET traceparent = excluded.traceparent, ${seriesFilledWith(dataSet)}
    RETURNING key, epoch`);
  if (!row) throw new Error('a series was not inserted');
  return row;
}

/** Whether an image has a value that none before it had. Notes its own among them. */
function addsTo(described: Set<string>, attributes: DicomJson): boolean {
  const before = described.size;
  for (const name of describingNames) {
    if (attributes[name]) described.add(attributes[name].Value ? name : `${name} empty`);
  }
  return described.size > before;
}

/**
 * Describes a study as if its present images had been the only ones, in the order of their arrival.
 * So nothing of images that have left, such as a weight or another ID, stays with it.
 */
export async function redescribeStudy(transaction: Transaction, key: number): Promise<void> {
  const instances = await transaction.query<
    HasMetadata & { seriesKey: number; seriesUid: string }
  >(sql`
    WITH study AS (
      UPDATE studies SET (date, time, accession_number, study_id, description, referring_physician_name, attributes)
        = ('', '', '', '', '', '', '{}') WHERE key = ${key}
    ), emptied AS (
      UPDATE series SET (modality, number, description, body_part, attributes) = ('', NULL, '', '', '{}'),
        epoch = epoch + 1
      WHERE study_key = ${key} RETURNING key, uid)
    SELECT ${metadataColumns}, se.key AS "seriesKey", se.uid AS "seriesUid"
    FROM emptied se JOIN instances i ON i.series_key = se.key ORDER BY i.received_at, i.key`);
  const described = new Map<number, Set<string>>();
  for await (const batch of withMetadata(transaction, instances)) {
    for (const [{ seriesKey, seriesUid }, metadata] of batch) {
      const ofSeries = described.get(seriesKey) ?? new Set();
      described.set(seriesKey, ofSeries);
      const attributes: DicomJson = JSON.parse(metadata);
      if (!addsTo(ofSeries, attributes)) continue;
      const dataSet = readLeniently(attributes, describingNames);
      await describeStudy(transaction, key, dataSet);
      await transaction.query(
        sql`UPDATE series SET ${seriesFilledWith(dataSet)} WHERE key = ${seriesKey}`,
      );
      queueAnnouncement(transaction, seriesUid);
    }
  }
}
