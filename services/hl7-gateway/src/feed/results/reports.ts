// One version of a report, whether it came as a result or as a document.
import type { Group } from '@gantry/hl7';
import {
  type AssignedNumber,
  compareWithAny,
  patientResourceId,
  whyOutdated,
} from '@gantry/identity';
import type { DiagnosticReport, Observation } from 'fhir/r5';
import type { Reading } from '../../reading/reading.ts';
import {
  type Entry,
  idOf,
  type Numbers,
  type ReportState,
  resourceOf,
} from '../../records/entry.ts';
import { NumberIndex, plainNumber, withNumbers } from '../../records/numbers.ts';
import { isSame, type Records } from '../../records/records.ts';
import { isWithdrawn, unknownConcept } from '../../values/codes.ts';
import { entityIdentifier, withIdentifiers } from '../../values/identifiers.ts';
import { type Patch, patched } from '../../values/patch.ts';
import type { PatientUpdate } from '../patients/patient.ts';
import { findKey, keyWithin, owned, type Subject } from '../patients/subject.ts';
import type { PatientVisit } from '../patients/visit.ts';
import { accessionField, compareWithEntry } from '../requests/matching.ts';
import { linkReport, ordersOfReport } from '../requests/report-links.ts';
import { conclusionOf, linesAfter } from './conclusion.ts';
import { observation, type Result, withdrawObservation } from './observations.ts';
import { upgradedReport } from './upgrade.ts';
import { attachment } from './values.ts';

export interface Version {
  group: Group;
  numbers: Numbers;
  /** The number of the document that this one replaces or adds to. */
  parent?: Numbers['document'];
  isAddendum?: boolean;
  patch: Patch<DiagnosticReport> &
    Partial<Pick<DiagnosticReport, 'status' | 'issued' | 'identifier'>>;
  results: Result[];
  /** The types of OBX that make up the conclusion. */
  textTypes: readonly string[];
  endsExam: boolean;
}

const isStudyPointer = ({ group }: Result) => group.get('OBX-3') === '113014';

const bears = ({ report }: Entry, document: AssignedNumber) =>
  compareWithAny(document, report?.documents ?? []) === 'same';

const outdatedWarnings = {
  older: 'The report has a later version already (OBR-22), which stays',
  'earlier-status': 'The report is further along already (OBR-25), and stays so',
};

export class ReportUpdate {
  readonly keys: string[];
  readonly studies: { uids: string[]; accessions: string[] };
  private readonly index: NumberIndex;
  private readonly basis: string[];
  private readonly accession;

  constructor(
    private readonly version: Version,
    private readonly reading: Reading,
    patient: PatientUpdate,
  ) {
    const { group, numbers, results } = version;
    const number =
      numbers.document ?? numbers.filler ?? numbers.placer ?? numbers.accession ?? numbers.other;
    const unnumbered = `${reading.messageIdentity} ${group.segment('OBR')?.sequence}`;
    this.index = new NumberIndex(
      'Order',
      number ? numbers : { ...numbers, other: plainNumber(unnumbered) },
    );
    const namespace = number === numbers.accession ? '' : number?.namespace;
    this.basis = [number?.value ?? unnumbered, namespace ?? '', numbers.service?.value ?? ''];
    [this.accession] = entityIdentifier(accessionField(group, reading), 'ACSN');
    const pointers = results.filter(isStudyPointer).flatMap(({ segments }) => segments);
    const uids = [numbers.study?.value ?? '', ...pointers.map((obx) => obx.field(5).get())];
    this.studies = {
      uids: [...new Set(uids.filter(Boolean))],
      accessions: numbers.accession ? [numbers.accession.value] : [],
    };
    this.keys = [
      ...this.index.keys,
      ...patient.keysOf('DiagnosticReport', ...this.basis),
      ...results.flatMap((result) => patient.keysOf('Observation', ...this.basis, result.identity)),
    ];
  }

  async apply(records: Records, patientVisit: PatientVisit): Promise<void> {
    const { version, reading } = this;
    const { subject, encounter } = patientVisit;
    const entry = owned(await this.find(records, subject), subject);
    const old = resourceOf(entry, 'DiagnosticReport');
    const stored = entry.report ?? {
      basis: this.basis,
      results: {},
      lines: [],
      studies: [],
      endsExam: false,
    };
    const outdated =
      old && !version.isAddendum
        ? whyOutdated(
            { status: old.status, issued: old.issued },
            { status: version.patch.status, issued: version.patch.issued },
          )
        : undefined;
    if (outdated) reading.warn(outdatedWarnings[outdated]);
    const documents = [
      ...(stored.documents ?? []),
      ...this.documents.filter((one) => !bears(entry, one)),
    ];
    const state = { ...(outdated ? stored : this.stateAfter(stored)), documents };
    const blank: DiagnosticReport = {
      resourceType: 'DiagnosticReport',
      id: idOf(entry.key),
      status: 'unknown',
      code: unknownConcept,
    };
    const report = patched(old ?? blank, {
      ...(!outdated && { ...this.patchOf(old), ...this.contents(old, stored, state), encounter }),
      identifier: withIdentifiers(
        old?.identifier,
        outdated || version.isAddendum ? [] : (version.patch.identifier ?? []),
      ),
      subject: subject.reference,
    });
    const observed = await this.putObservations(
      records,
      { ...entry, report: state },
      report,
      subject,
      stored,
      Boolean(outdated),
    );
    const further = [
      ...this.index.keysOf('study', state.studies.map(plainNumber)),
      ...this.index.keysOf('document', [version.parent]),
    ];
    await this.index.put(records, { ...entry, ...observed }, further);
    if ((await linkReport(records, entry)) || this.namesAnothersImages(subject)) {
      reading.warn(
        "The report names another patient's study or accession number, and is kept without that link",
      );
    }
  }

  /** The stored report, found by any of its numbers or by those of its order; else a new entry. */
  private async find(records: Records, subject: Subject): Promise<Entry> {
    const { index } = this;
    const found = await index.find(records, index.keysOf('document', this.documents));
    const named = found.find(
      (entry) => entry.owner === subject.id && this.documents.some((one) => bears(entry, one)),
    );
    if (named) return named;
    const [order, another] = ordersOfReport(found, { owner: subject.id, numbers: index.numbers });
    const { placer, filler, accession } = (!another && order?.numbers) || {};
    const numbers = withNumbers(
      index.numbers,
      withNumbers({ placer, filler, accession }, index.numbers),
    );
    const reports = (await new NumberIndex('Order', numbers).find(records)).filter(
      ({ report, owner }) => report && !report.superseded && owner === subject.id,
    );
    const [match, second] = reports.filter((entry) => {
      const { overall, service } = compareWithEntry(numbers, entry);
      return (
        service !== 'differs' &&
        (overall === 'same' || (overall === 'coincides' && order !== undefined))
      );
    });
    if (match && (!second || numbers.service)) return match;
    // One that the upgrade has not reached yet is found by its key alone.
    const earlier = records.peek(
      await findKey(records, subject, 'DiagnosticReport', ...this.basis),
    );
    if (earlier && !earlier.report) return upgradedReport(earlier);
    const keyAt = (attempt: number) =>
      keyWithin(
        subject.namedAs,
        'DiagnosticReport',
        attempt ? [...this.basis, `#${attempt}`] : this.basis,
      );
    return { key: await records.freeKey(keyAt) };
  }

  private get documents(): AssignedNumber[] {
    return [this.version.numbers.document, this.version.parent].flatMap((one) => one ?? []);
  }

  private get texts(): Result[] {
    return this.version.results.filter(
      (result) => this.version.textTypes.includes(result.type) && !isStudyPointer(result),
    );
  }

  private stateAfter(stored: ReportState): ReportState {
    const { isAddendum, numbers, endsExam } = this.version;
    const named = {
      studies: this.studies.uids.length > 0 ? this.studies.uids : stored.studies,
      accession: this.accession ?? stored.accession,
      endsExam: endsExam || stored.endsExam,
    };
    if (!isAddendum) return { ...stored, ...named, lines: linesAfter(stored.lines, this.texts) };
    const text = conclusionOf({ lines: linesAfter([], this.texts) });
    return {
      ...stored,
      ...named,
      addenda: { ...stored.addenda, [`#${numbers.document?.value}`]: text },
    };
  }

  /** An addendum leaves the report's own facts alone. */
  private patchOf(old: DiagnosticReport | undefined): Patch<DiagnosticReport> {
    const { patch, isAddendum } = this.version;
    if (!old || !isAddendum) return patch;
    return { status: patch.status === 'final' ? 'appended' : undefined };
  }

  /** Text and file are two forms of one report, so a change to one outdates the other. */
  private contents(
    old: DiagnosticReport | undefined,
    stored: ReportState,
    state: ReportState,
  ): Patch<DiagnosticReport> {
    const documents = this.version.results.filter(({ type }) => type === 'ED');
    const files = documents
      .filter(({ segments }) => !segments.some(isWithdrawn))
      .map(({ segments }) => attachment(segments));
    const oldFiles = old?.presentedForm ?? [];
    if (this.version.isAddendum) {
      const added = files.filter((file) => !oldFiles.some((other) => isSame(file, other)));
      return { conclusion: conclusionOf(state), presentedForm: [...oldFiles, ...added] };
    }
    const isRewritten = stored.lines.length > 0 && conclusionOf(stored) !== conclusionOf(state);
    return {
      conclusion: conclusionOf(state),
      presentedForm: documents.length > 0 || isRewritten ? files : oldFiles,
    };
  }

  /**
   * Results add up, as a laboratory sends them when they are ready; an outdated version adds only
   * those that are missing. A line that has left the conclusion leaves the results too.
   */
  private async putObservations(
    records: Records,
    entry: Entry & { report: ReportState },
    report: DiagnosticReport,
    subject: Subject,
    before: ReportState,
    isOutdated: boolean,
  ): Promise<Pick<Entry, 'resource' | 'report'>> {
    const results = { ...entry.report.results };
    const references = new Set(report.result?.flatMap(({ reference }) => reference ?? []));
    const { owner, cameWith, whileMerged } = entry;
    const { texts } = this;
    for (const result of this.version.isAddendum ? [] : this.version.results) {
      if (result.type === 'ED' || isStudyPointer(result)) continue;
      const parts = [...entry.report.basis, result.identity];
      const derived =
        results[result.identity] ?? (await findKey(records, subject, 'Observation', ...parts));
      const isOwn =
        results[result.identity] !== undefined || references.has(derived) || !records.peek(derived);
      const key = isOwn
        ? derived
        : keyWithin(subject.namedAs, 'Observation', [entry.key, result.identity]);
      const old = resourceOf(await records.get(key), 'Observation');
      if (isOutdated && (old || texts.includes(result))) continue;
      const base: Observation = {
        resourceType: 'Observation',
        id: idOf(key),
        status: report.status === 'final' ? 'final' : 'unknown',
        code: report.code,
        subject: subject.reference,
        encounter: report.encounter,
        effectiveDateTime: report.effectiveDateTime,
        issued: report.issued,
      };
      records.put({
        key,
        owner,
        cameWith,
        whileMerged,
        resource: observation(result, base, old, this.reading),
      });
      results[result.identity] = key;
      references.add(key);
    }
    for (const { result } of before.lines) {
      const key = results[result];
      if (!key || entry.report.lines.some((line) => line.result === result)) continue;
      await withdrawObservation(records, key);
      if (!texts.some(({ identity }) => identity === result)) references.delete(key);
    }
    return {
      resource: { ...report, result: [...references].map((reference) => ({ reference })) },
      report: { ...entry.report, results },
    };
  }

  /** The link itself is left to fhir-api, which follows where the archive files each study. */
  private namesAnothersImages({ state }: Subject): boolean {
    const own = [state.identity, ...state.aliases].map(patientResourceId);
    const isForeign = (matches: (study: Reading['studyOwners'][number]) => boolean) => {
      const owners = this.reading.studyOwners
        .filter(matches)
        .flatMap(({ patient }) => patient ?? []);
      return (
        owners.length > 0 && !owners.some((patient) => own.includes(patientResourceId(patient)))
      );
    };
    return (
      this.studies.uids.some((uid) => isForeign((study) => study.studyInstanceUid === uid)) ||
      this.studies.accessions.some((number) =>
        isForeign((study) => study.accessionNumber === number),
      )
    );
  }
}
