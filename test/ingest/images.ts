import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Attributes,
  DataSet,
  generateUid,
  readDicom,
  SopClass,
  Tag,
  TransferSyntax,
  writeDataSet,
  writeDicom,
} from '@gantry/dicom';
import { connect, type OutgoingData } from '@gantry/dimse';
import { sql } from '@gantry/runtime';
import { type SiteClient, waitFor } from '../support/index.ts';

export const EXPLICIT = TransferSyntax.ExplicitVRLittleEndian;
export const CT = SopClass.CTImageStorage;

export const newId = () => randomUUID().slice(0, 13).toUpperCase();

/** The attributes that the images of a new series of a new patient share. */
export function newSeries(attributes: Attributes = {}) {
  return {
    PatientID: newId(),
    PatientName: 'TEST^ALPHA',
    PatientBirthDate: '19700101',
    StudyInstanceUID: generateUid(),
    SeriesInstanceUID: generateUid(),
    ...attributes,
  };
}

export function image(attributes: Attributes = newSeries(), side = 32) {
  return DataSet.of({
    SOPClassUID: CT,
    SOPInstanceUID: generateUid(),
    Modality: 'CT',
    StudyDate: '20240102',
    ImageType: ['ORIGINAL', 'PRIMARY', 'AXIAL'],
    SamplesPerPixel: 1,
    PhotometricInterpretation: 'MONOCHROME2',
    Rows: side,
    Columns: side,
    BitsAllocated: 16,
    BitsStored: 12,
    HighBit: 11,
    PixelRepresentation: 0,
    PixelData: Buffer.alloc(side * side * 2, Buffer.of(7, 1, 7, 1, 7, 1, 7, 1, 9, 1)),
    ...attributes,
  });
}

export const uidOf = (dataSet: DataSet) => dataSet.string(Tag.SOPInstanceUID) ?? '';

export function saveImage(directory: string, dataSet: DataSet) {
  const path = join(directory, `${uidOf(dataSet)}.dcm`);
  writeFileSync(path, writeDicom({ dataSet, transferSyntax: EXPLICIT }));
  return path;
}

export interface Sending {
  from?: string;
  to?: string;
  sopClass?: string;
  syntax?: string;
}

export function associate(site: SiteClient, options: Sending = {}) {
  const { from = 'SCANNER', to = 'GANTRY', sopClass = CT, syntax = EXPLICIT } = options;
  const contexts = [{ abstractSyntax: sopClass, transferSyntaxes: [syntax] }];
  return connect({ ...site.endpoints.storage, callingAeTitle: from, calledAeTitle: to, contexts });
}

export async function sendBytes(
  site: SiteClient,
  sopInstanceUid: string,
  data: OutgoingData,
  options: Sending = {},
) {
  const association = await associate(site, options);
  try {
    return await association.store(association.context(options.sopClass ?? CT), {
      sopInstanceUid,
      data,
    });
  } finally {
    await association.release();
  }
}

/** Sends on one association, and returns the statuses. */
export async function send(site: SiteClient, dataSets: DataSet[], options: Sending = {}) {
  const association = await associate(site, options);
  const context = association.context(options.sopClass ?? CT);
  const statuses = [];
  for (const dataSet of dataSets) {
    const data = writeDataSet(dataSet, context.transferSyntax);
    statuses.push(
      (await association.store(context, { sopInstanceUid: uidOf(dataSet), data })).status,
    );
  }
  await association.release();
  return statuses;
}

/** The instance's row in the index; undefined if the archive does not show it. */
export async function indexed(site: SiteClient, dataSet: DataSet | string) {
  const uid = typeof dataSet === 'string' ? dataSet : uidOf(dataSet);
  // Not prepared, as an upgrade changes the columns.
  const [row] = await site.database('storescp').query<Record<string, string>>(sql`
    SELECT ${sql.raw('i.*')}, se.uid AS series, st.uid AS study, st.order_id, st.accession_number,
           p.id AS patient, p.issuer
    FROM instances i JOIN series se ON se.key = i.series_key
      JOIN studies st ON st.key = se.study_key JOIN patients p ON p.key = st.patient_key
    WHERE i.uid = ${uid}`);
  return row;
}

/** The instance's row, once the site has signed it. */
export function signed(site: SiteClient, dataSet: DataSet) {
  return waitFor('the signature', async () => {
    const found = await site.database('storescp').query(sql`
      SELECT FROM instances i JOIN signatures s ON (instance_key, s.revision) = (i.key, i.revision)
      WHERE i.uid = ${uidOf(dataSet)} AND s.signature IS NOT NULL`);
    return found.length > 0 && indexed(site, dataSet);
  });
}

/** The Part 10 file that WADO-RS gives. */
export async function retrieveFile(site: SiteClient, dataSet: DataSet | string, query = '') {
  const row = await indexed(site, dataSet);
  if (!row) throw new Error('the archive does not show the instance');
  const path = `/dicomweb/studies/${row.study}/series/${row.series}/instances/${row.uid}${query}`;
  const accept = 'multipart/related; type="application/dicom"; transfer-syntax=*';
  const response = await site.fetch(path, { headers: { accept } });
  const body = Buffer.from(await response.arrayBuffer());
  if (!response.ok) throw new Error(`WADO-RS answered ${response.status}: ${body}`);
  return body.subarray(body.indexOf('\r\n\r\n') + 4, body.lastIndexOf('\r\n--'));
}

export async function retrieve(site: SiteClient, dataSet: DataSet | string, query = '') {
  return readDicom(await retrieveFile(site, dataSet, query)).dataSet;
}

export async function cases(site: SiteClient, series: Attributes, query = '') {
  const path = `/archive/v1/quarantine?studyInstanceUid=${series.StudyInstanceUID}${query}`;
  return (await site.json(path)).cases;
}

export function post(body: object = {}) {
  const headers = { 'content-type': 'application/json' };
  return { method: 'POST', headers, body: JSON.stringify(body) };
}
