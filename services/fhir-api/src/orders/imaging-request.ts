import { DCM } from '../formats/codes.ts';
import { type JsonObject, objectsAt, type Resource, textAt, textsAt } from '../formats/json.ts';

/** SNOMED CT's Imaging and Radiology service, and the plain words that clients use for them. */
const IMAGING_CATEGORY = /^(363679005|394914008|rad|img|imaging|radiology)$/i;

/** Words in the name of a procedure that give away its modality. */
const modalityWords: [RegExp, string][] = [
  [/\bPET\b/, 'PT'],
  [/\bCTA?\b|computed tomography/i, 'CT'],
  [/\bMR[IA]?\b|[Mm]agnetic [Rr]esonance/, 'MR'],
  [/\bUS\b|[Uu]ltraso(und|nography)/, 'US'],
  [/\bMG\b|[Mm]ammogra/, 'MG'],
  [/\bNM\b|[Ss]cintigraphy/, 'NM'],
  [/\bXR\b|\b[Xx]-?[Rr]ay|[Rr]adiograph/, 'DX'],
];

function codedModality(request: Resource): string | undefined {
  const details = objectsAt(request, 'orderDetail', 'parameter');
  const codings = [
    ...objectsAt(details, 'valueCodeableConcept', 'coding'),
    ...objectsAt(request, 'category', 'coding'),
    ...objectsAt(request, 'code', 'concept', 'coding'),
  ];
  // DICOM's other codes are numbers.
  const isModality = ({ system, code }: JsonObject) =>
    system === DCM && /^[A-Z][A-Z0-9_]{1,15}$/.test(String(code));
  return textAt(codings.find(isModality), 'code');
}

export function procedureName(request: Resource): string {
  const [concept] = objectsAt(request, 'code', 'concept');
  return (
    textAt(concept, 'text') ??
    textAt(concept, 'coding', 'display') ??
    textAt(concept, 'coding', 'code') ??
    ''
  );
}

export function modalityOf(request: Resource): string {
  const names = [
    procedureName(request),
    ...textsAt(request, 'code', 'concept', 'coding', 'display'),
  ];
  const named = modalityWords.find(([words]) => names.some((name) => words.test(name)));
  return codedModality(request) ?? named?.[1] ?? 'OT';
}

/** An order, not a proposal or a plan, whose category is imaging or which names a modality. */
export function isImagingOrder(request: Resource | undefined): boolean {
  if (request?.resourceType !== 'ServiceRequest' || request.doNotPerform === true) return false;
  if (!String(request.intent).endsWith('order')) return false;
  const categories = [
    ...textsAt(request, 'category', 'coding', 'code'),
    ...textsAt(request, 'category', 'text'),
  ];
  return categories.some((one) => IMAGING_CATEGORY.test(one)) || !!codedModality(request);
}
