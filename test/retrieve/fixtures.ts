import { DataSet, generateUid, SopClass, Tag, TransferSyntax, writeDicom } from '@gantry/dicom';
import { transcode } from '@gantry/dicom/pixels';
import { patientResourceId, sql } from '@gantry/runtime';
import { expect } from 'vitest';

export const EXPLICIT = TransferSyntax.ExplicitVRLittleEndian;
export const IMPLICIT = TransferSyntax.ImplicitVRLittleEndian;
export const ISSUER = 'GENERAL';
export const PIXELS = Buffer.from(Uint16Array.from({ length: 64 }, (_, at) => at * 16).buffer);

let patients = 0;

/** The attributes that the instances of a new series share, of a new patient unless one is given. */
export function newSeries(attributes = {}) {
  return {
    PatientID: `P${++patients}`,
    IssuerOfPatientID: ISSUER,
    PatientName: 'TEST^ALPHA',
    StudyInstanceUID: generateUid(),
    SeriesInstanceUID: generateUid(),
    StudyDate: '20240301',
    StudyTime: '101500',
    Modality: 'CT',
    SeriesNumber: 1,
    ...attributes,
  };
}

export function instance(attributes = {}) {
  return DataSet.of({
    SOPClassUID: SopClass.CTImageStorage,
    SOPInstanceUID: generateUid(),
    InstanceNumber: 1,
    Rows: 8,
    Columns: 8,
    SamplesPerPixel: 1,
    PhotometricInterpretation: 'MONOCHROME2',
    BitsAllocated: 16,
    BitsStored: 16,
    HighBit: 15,
    PixelRepresentation: 0,
    PixelData: PIXELS,
    ...attributes,
  });
}

export const fileOf = (dataSet, transferSyntax: string = EXPLICIT) =>
  writeDicom({ dataSet, transferSyntax });

export async function compressed(dataSet, transferSyntax, options = {}) {
  return fileOf(await transcode(dataSet, EXPLICIT, transferSyntax, options), transferSyntax);
}

export const uidOf = (dataSet) => dataSet.string(Tag.SOPInstanceUID);
export const studyPath = (series) => `/dicomweb/studies/${series.StudyInstanceUID}`;
export const seriesPath = (series) => `${studyPath(series)}/series/${series.SeriesInstanceUID}`;
export const patientIdOf = (series) => patientResourceId({ issuer: ISSUER, id: series.PatientID });

export function instancePath(dataSet) {
  const [study, series] = [Tag.StudyInstanceUID, Tag.SeriesInstanceUID].map((tag) =>
    dataSet.string(tag),
  );
  return `/dicomweb/studies/${study}/series/${series}/instances/${uidOf(dataSet)}`;
}

export function multipart(parts) {
  const pieces = parts.flatMap(([headers, body]) => [`--edge\r\n${headers}\r\n\r\n`, body, '\r\n']);
  return Buffer.concat([...pieces, '--edge--'].map((piece) => Buffer.from(piece)));
}

/** STOW-RS of data sets or files. */
export function post(site, instances, { path = '/dicomweb/studies', ...options } = {}) {
  const files = instances.map((each) => (each instanceof DataSet ? fileOf(each) : each));
  return site.fetch(path, {
    method: 'POST',
    headers: { 'content-type': 'multipart/related; type="application/dicom"; boundary=edge' },
    body: multipart(files.map((file) => ['Content-Type: application/dicom', file])),
    ...options,
  });
}

export async function store(site, instances, options = {}) {
  const response = await post(site, instances, options);
  expect(response.status, await response.text()).toBe(200);
}

/** Splits a multipart response without Gantry's own reader. */
export async function partsOf(response) {
  const text = Buffer.from(await response.arrayBuffer()).toString('latin1');
  expect(response.ok, text.slice(0, 300)).toBe(true);
  const [, boundary] = /boundary=(\S+)/.exec(response.headers.get('content-type'));
  const pieces = `\r\n${text}`.split(`\r\n--${boundary}`);
  expect(pieces.at(-1)).toBe('--\r\n');
  return pieces.slice(1, -1).map((piece) => {
    const end = piece.indexOf('\r\n\r\n');
    const header = (name) => new RegExp(`${name}: (.*)`).exec(piece.slice(0, end))?.[1];
    const body = Buffer.from(piece.slice(end + 4), 'latin1');
    return { type: header('Content-Type'), location: header('Content-Location'), body };
  });
}

export const accepting = (accept, headers = {}) => ({ headers: { accept, ...headers } });

export function publish(site, service, type, payload) {
  return site
    .database(service)
    .transaction(async (transaction) => transaction.publish(type, 'key', payload));
}

export async function blobPathOf(site, dataSet) {
  const [{ key }] = await site
    .database('storescp')
    .query(sql`SELECT blob_key AS key FROM instances WHERE uid = ${uidOf(dataSet)}`);
  return `${site.data}/blobs/${key}`;
}
