// The Basic Application Level Confidentiality Profile, PS3.15 annex E.

import { DataSet } from '../data-set/data-set.ts';
import { stringsOf } from '../data-set/decode-value.ts';
import type { DataElement, SequenceElement } from '../data-set/element.ts';
import { valueElement } from '../data-set/encode-value.ts';
import { keywordOf, vrOf } from '../dictionary/lookup.ts';
import { groupOf, isGroupLength, isPrivate, Tag } from '../dictionary/tags.ts';
import { type Vr, vrInfo } from '../dictionary/vr.ts';
import { withKnownVrs } from '../known-vrs.ts';
import { formatDate, parseDate } from '../values/date-time.ts';
import { isOverlay } from './burned-in.ts';
import { type Project, pseudonymOf, shiftOf, uidFor } from './project.ts';
import { type Action, basicProfile } from './table.ts';

/** Those that the Retain Patient Characteristics Option keeps. What it would have cleaned goes. */
const characteristics: number[] = [
  Tag.PatientAge,
  Tag.PatientSex,
  Tag.PatientSexNeutered,
  Tag.PatientSize,
  Tag.PatientWeight,
  Tag.EthnicGroup,
  Tag.PregnancyStatus,
  Tag.SmokingStatus,
  Tag.SelectorASValue,
];
/** No option for dates keeps these. */
const ofBirthAndDeath = /^Patient(Birth|Death)/;
const ofStudyLinks: number[] = [
  Tag.ReferencedStudySequence,
  Tag.ReferencedPerformedProcedureStepSequence,
];
/** Such a UID names a kind of thing, and no patient's own. */
const namesAKind = /Class|TransferSyntax|CodingScheme|^ContextUID$|MappingResource/;
const publicSchemes = new Set(
  'DCM SCT SRT SNM3 LN UCUM NCIt RADLEX FMA UMLS MDC BI RFC5646 ISO3166_1'.split(' '),
);
const ofCode: number[] = [
  Tag.CodeValue,
  Tag.CodingSchemeDesignator,
  Tag.CodingSchemeVersion,
  Tag.CodeMeaning,
];

const DUMMY = 'REMOVED';
const dummies: Partial<Record<Vr, string>> = {
  AS: '000D',
  DA: '19000101',
  DS: '0',
  DT: '19000101000000',
  IS: '0',
  PN: `${DUMMY}^`,
  TM: '000000',
};

const isTemporal = (vr: Vr) => vr === 'DA' || vr === 'DT' || vr === 'TM';
const isFreeText = (vr: Vr) => vrInfo[vr].localized || vr === 'UR' || vr === 'AE';
const isCurve = (tag: number) => (groupOf(tag) & 0xff00) === 0x5000;
const emptied = ({ tag, vr }: DataElement): DataElement =>
  vr === 'SQ'
    ? { kind: 'sequence', tag, vr, items: [], undefinedLength: false }
    : valueElement(tag, vr, []);

/** A DA or DT value. One that is no whole date cannot be shifted, and is emptied. */
function shifted(value: string, days: number): string {
  const [, day = '', time = ''] = /^(\d{4}\.?\d\d\.?\d\d)([\d.+-]*)$/.exec(value) ?? [];
  const date = parseDate(day);
  if (!date) return '';
  const moved = new Date(Date.UTC(date.year, date.month - 1, date.day + days));
  const [year, month] = [moved.getUTCFullYear(), moved.getUTCMonth() + 1];
  return formatDate({ year, month, day: moved.getUTCDate() }) + time;
}

class Cleaner {
  constructor(
    private readonly project: Project,
    private readonly shiftDays: number,
  ) {}

  /** `inDummy`: it is within a sequence that the table replaces, so all of its free text is replaced. */
  clean(dataSet: DataSet, inDummy: boolean): DataSet {
    const isPublicCode = publicSchemes.has(dataSet.string(Tag.CodingSchemeDesignator) ?? '');
    return DataSet.from(
      dataSet.elements.flatMap(
        (element) =>
          this.element(element, inDummy && !(isPublicCode && ofCode.includes(element.tag))) ?? [],
      ),
    );
  }

  private element(element: DataElement, inDummy: boolean): DataElement | undefined {
    const { tag, vr } = element;
    if (isPrivate(tag) || isGroupLength(tag) || groupOf(tag) < 8) return undefined;
    // An overlay is not valid without its data. What has no known VR cannot be looked into.
    if (isCurve(tag) || isOverlay(tag) || vrOf(tag) === 'UN') return undefined;
    if (element.kind === 'sequence') return this.sequence(element, inDummy);
    if (vr === 'UN' || vrOf(tag) === 'SQ') return undefined;
    const action = this.actionFor(element, inDummy);
    if (action === 'X') return undefined;
    if (action === 'Z') return emptied(element);
    if (element.kind === 'value' && element.bytes.length === 0) return element;
    if (action === 'D')
      return valueElement(
        tag,
        vr,
        vrInfo[vr].type === 'text' ? [dummies[vr] ?? DUMMY] : Buffer.alloc(8),
      );
    if (action === 'K') return element;
    if (element.kind !== 'value') return emptied(element);
    return valueElement(
      tag,
      vr,
      stringsOf(element).map((value) => this.replaced(value, vr, action)),
    );
  }

  private replaced(value: string, vr: Vr, action: 'U' | 'C'): string {
    if (action === 'U')
      return !value || value.startsWith('1.2.840.10008.') ? value : uidFor(this.project, value);
    // Few people are that old.
    if (vr === 'AS') return /^(09\d|[1-9]\d\d)Y$/.test(value) ? '090Y' : value;
    if (this.project.dates === 'Shift' && (vr === 'DA' || vr === 'DT'))
      return shifted(value, this.shiftDays);
    return /^[\d.:+-]*$/.test(value) ? value : '';
  }

  /** The table's action, or else keep (K) or clean (C). The table does not list every date, name or UID. */
  private actionFor({ tag, vr }: DataElement, inDummy: boolean): Action | 'K' | 'C' {
    const { dates, keepUids, keepPatientCharacteristics } = this.project;
    const listed = basicProfile.get(tag);
    const keyword = keywordOf(tag) ?? '';
    if (keepPatientCharacteristics && characteristics.includes(tag)) return vr === 'AS' ? 'C' : 'K';
    if (ofBirthAndDeath.test(keyword)) return listed ?? 'X';
    if (dates !== 'Remove' && (isTemporal(vr) || tag === Tag.TimezoneOffsetFromUTC)) return 'C';
    if (vr === 'UI' && listed !== 'X')
      return keepUids || (!listed && namesAKind.test(keyword)) ? 'K' : 'U';
    return listed ?? (vr === 'PN' || isTemporal(vr) || (inDummy && isFreeText(vr)) ? 'D' : 'K');
  }

  private sequence(element: SequenceElement, inDummy: boolean): DataElement | undefined {
    const { tag } = element;
    const action =
      this.project.keepUids && ofStudyLinks.includes(tag) ? 'D' : basicProfile.get(tag);
    if (action === 'X') return undefined;
    const items =
      action === 'Z'
        ? []
        : element.items.map((item) => this.clean(item, inDummy || action !== undefined));
    return { kind: 'sequence', tag, vr: 'SQ', items, undefinedLength: false };
  }
}

/** PS3.16 CID 7050. */
function methodsOf({ dates, keepPatientCharacteristics, keepUids }: Project) {
  const methods = [
    [true, '113100', 'Basic Application Confidentiality Profile'],
    [dates === 'Keep', '113106', 'Retain Longitudinal Temporal Information Full Dates Option'],
    [dates === 'Shift', '113107', 'Retain Longitudinal Temporal Information Modified Dates Option'],
    [keepPatientCharacteristics, '113108', 'Retain Patient Characteristics Option'],
    [keepUids, '113110', 'Retain UIDs Option'],
  ] as const;
  return methods
    .filter(([applies]) => applies)
    .map(([, CodeValue, CodeMeaning]) => ({
      CodeValue,
      CodingSchemeDesignator: 'DCM',
      CodeMeaning,
    }));
}

const temporalStates = { Remove: 'REMOVED', Shift: 'MODIFIED', Keep: 'UNMODIFIED' };

/**
 * A copy without what identifies the patient. Bulk values stay where they are, and pixels as they are.
 * `issuer` is that of a Patient ID which has none.
 */
export function deidentify(given: DataSet, project: Project, issuer = ''): DataSet {
  const dataSet = withKnownVrs(given);
  const text = (tag: number) => dataSet.text(tag)?.trim();
  const id = text(Tag.PatientID);
  const patient = id
    ? `${text(Tag.IssuerOfPatientID) || issuer}\\${id}`
    : `${text(Tag.StudyInstanceUID)}`;
  const pseudonym = pseudonymOf(project, patient);
  return new Cleaner(project, shiftOf(project, patient)).clean(dataSet, false).assign({
    PatientName: `ANONYMOUS^${pseudonym}`,
    PatientID: pseudonym,
    PatientIdentityRemoved: 'YES',
    DeidentificationMethod: 'Gantry, PS3.15 table E.1-1 of 2026c',
    DeidentificationMethodCodeSequence: methodsOf(project),
    LongitudinalTemporalInformationModified: temporalStates[project.dates],
  });
}
