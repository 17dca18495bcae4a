import { DataSet } from '../data-set/data-set.ts';
import type { DicomObject } from '../data-set/dicom-object.ts';
import { describeTag } from '../dictionary/lookup.ts';
import { Tag } from '../dictionary/tags.ts';
import { lookupSopClass, SopClass } from '../uids/sop-classes.ts';
import { TransferSyntax } from '../uids/transfer-syntaxes.ts';
import { generateUid } from '../uids/uid.ts';
import type { EncodeOptions, Writable } from '../write/options.ts';
import { DicomdirError, InconsistencyError } from './errors.ts';
import { checkFileId, checkFileSetId } from './file-id.ts';
import { inventValue, isInventedPatientId } from './invent.ts';
import { hasValue, recordKeys } from './record-keys.ts';
import {
  type DirectoryRecord,
  flatten,
  insertInOrder,
  readRecordTree,
  writeRecordTree,
} from './record-tree.ts';
import { instanceRecordType, PATIENT, type RecordType, SERIES, STUDY } from './record-types.ts';

export interface DicomdirOptions {
  fileSetId?: string;
  /** A text file that describes the file-set. */
  descriptor?: { fileId: string[]; characterSet: string };
  /** Make up IDs, numbers and dates that a record needs and the file lacks. */
  invent?: boolean;
  /** Give a file its own patient record when its name differs from that of its ID's record. */
  separatePatients?: boolean;
  /** What to do when a file contradicts a record. By default it is a warning. */
  inconsistency?: 'ignore' | 'warn' | 'refuse';
  /** Bring records that exist up to date with the files that are added. */
  update?: boolean;
  warn?(message: string): void;
}

/** One level on the way from the root to a file. */
interface Step {
  siblings: DirectoryRecord[];
  record: DirectoryRecord;
  isNew: boolean;
  keys: DataSet;
}

const isOfType = ({ item }: DirectoryRecord, { name }: RecordType) =>
  item.string(Tag.DirectoryRecordType) === name;

/** The directory of a DICOM file-set (PS3.10 section 8), built from the headers of its files. */
export class Dicomdir {
  readonly #options: DicomdirOptions;
  readonly #header: DataSet;
  readonly #uid: string;
  readonly #roots: DirectoryRecord[];
  /** The records that point to a file, by its ID. */
  readonly #files = new Map<string | undefined, DataSet>();

  /** For each list of sibling records, those of instances by their UID. */
  readonly #instances = new Map<DirectoryRecord[], Map<string | undefined, DirectoryRecord>>();

  constructor(options: DicomdirOptions = {}, existing?: DicomObject) {
    this.#options = options;
    this.#roots = existing ? readRecordTree(existing.dataSet) : [];
    this.#uid = existing?.meta?.string(Tag.MediaStorageSOPInstanceUID) ?? generateUid();
    for (const item of flatten(this.#roots)) this.#files.set(item.text(Tag.ReferencedFileID), item);
    const { fileSetId = existing?.dataSet.string(Tag.FileSetID) ?? '', descriptor } = options;
    if (options.fileSetId) checkFileSetId(options.fileSetId);
    if (descriptor) checkFileId(descriptor.fileId);
    this.#header = DataSet.from(existing?.dataSet ?? []).assign({
      FileSetID: fileSetId,
      FileSetDescriptorFileID: descriptor?.fileId,
      SpecificCharacterSetOfFileSetDescriptorFile: descriptor?.characterSet || undefined,
      FileSetConsistencyFlag: 0,
    });
  }

  /** Lists a file under the parts of its path. If it throws a DicomdirError, nothing has changed. */
  add({ dataSet, transferSyntax, meta }: Writable, fileId: readonly string[]): void {
    checkFileId(fileId);
    const classUid =
      dataSet.string(Tag.SOPClassUID) ?? meta?.string(Tag.MediaStorageSOPClassUID) ?? '';
    const instanceUid =
      dataSet.string(Tag.SOPInstanceUID) ?? meta?.string(Tag.MediaStorageSOPInstanceUID);
    const type = instanceRecordType(classUid);
    if (!type)
      throw new DicomdirError(`no directory record exists for the SOP class "${classUid}"`);
    if (!instanceUid) throw new DicomdirError(`${describeTag(Tag.SOPInstanceUID)} is missing`);
    const listed = this.#files.get(fileId.join('\\'));
    if (listed && listed.string(Tag.ReferencedSOPInstanceUIDInFile) !== instanceUid) {
      throw new DicomdirError('the DICOMDIR lists another instance under this path: make it anew');
    }
    const steps: Step[] = [];
    for (const level of lookupSopClass(classUid)?.nonPatient ? [] : [PATIENT, STUDY, SERIES]) {
      const siblings = steps.at(-1)?.record.children ?? this.#roots;
      steps.push(this.#step(level, dataSet, siblings, this.#match(level, dataSet, siblings)));
    }
    const siblings = steps.at(-1)?.record.children ?? this.#roots;
    const same = this.#instancesIn(siblings).get(instanceUid);
    if (listed && !same)
      throw new DicomdirError('the DICOMDIR lists it in another series: make it anew');
    if (same && !this.#options.update) this.#options.warn?.('the instance is listed already');
    const last = this.#step(type, dataSet, siblings, same);
    last.keys.assign({
      ReferencedFileID: fileId,
      ReferencedSOPClassUIDInFile: classUid,
      ReferencedSOPInstanceUIDInFile: instanceUid,
      ReferencedTransferSyntaxUIDInFile: transferSyntax,
    });
    for (const step of [...steps, last]) this.#apply(step);
    this.#instancesIn(siblings).set(instanceUid, last.record);
    this.#files.set(last.record.item.text(Tag.ReferencedFileID), last.record.item);
  }

  /** The DICOMDIR file. */
  write(options: EncodeOptions = {}): Buffer {
    const meta = DataSet.of({
      MediaStorageSOPClassUID: SopClass.MediaStorageDirectoryStorage,
      MediaStorageSOPInstanceUID: this.#uid,
    });
    const file = {
      dataSet: this.#header,
      meta,
      transferSyntax: TransferSyntax.ExplicitVRLittleEndian,
    };
    return writeRecordTree(file, this.#roots, {
      lengths: 'defined',
      padOddValues: true,
      ...options,
    });
  }

  #instancesIn(siblings: DirectoryRecord[]) {
    const uidOf = ({ item }: DirectoryRecord) => item.string(Tag.ReferencedSOPInstanceUIDInFile);
    const known =
      this.#instances.get(siblings) ?? new Map(siblings.map((one) => [uidOf(one), one]));
    this.#instances.set(siblings, known);
    return known;
  }

  #match(
    type: RecordType,
    file: DataSet,
    siblings: DirectoryRecord[],
  ): DirectoryRecord | undefined {
    const { identity = 0 } = type;
    const candidates = siblings.filter((record) => isOfType(record, type));
    const id = file.text(identity);
    const found = id ? candidates.find(({ item }) => item.text(identity) === id) : undefined;
    if (type !== PATIENT) return found;
    const sameName = ({ item }: DirectoryRecord) =>
      item.text(Tag.PatientName) === file.text(Tag.PatientName);
    if (id && (!found || !this.#options.separatePatients || sameName(found))) return found;
    // A name alone must never put a file under a patient who has a real ID.
    return candidates.find(
      (record) => isInventedPatientId(record.item.string(identity)) && sameName(record),
    );
  }

  #step(
    type: RecordType,
    file: DataSet,
    siblings: DirectoryRecord[],
    found?: DirectoryRecord,
  ): Step {
    const keys = recordKeys(type, file);
    const others = () => siblings.map(({ item }) => item);
    const id = type === PATIENT ? keys.text(Tag.PatientID) : undefined;
    if (
      id &&
      found?.item.text(Tag.PatientID) !== id &&
      others().some((item) => item.text(Tag.PatientID) === id)
    ) {
      keys.set(
        Tag.PatientID,
        found?.item.text(Tag.PatientID) ?? inventValue('PatientID', file, others()),
      );
      this.#options.warn?.(
        'its patient ID is listed with another name, so it gets an invented one',
      );
    }
    for (const keyword of type.required ?? []) {
      if (keys.has(Tag[keyword])) continue;
      const value = this.#options.invent ? inventValue(keyword, file, others()) : undefined;
      if (!value) throw new DicomdirError(`${describeTag(Tag[keyword])} is missing or empty`);
      if (found && hasValue(found.item, Tag[keyword])) continue;
      keys.set(Tag[keyword], value);
      this.#options.warn?.(`${keyword} is missing or empty; the DICOMDIR says ${value}`);
    }
    if (found && !this.#options.update) this.#compare(type, found.item, keys);
    const record = found ?? { item: DataSet.of({ DirectoryRecordType: type.name }), children: [] };
    return { siblings, record, isNew: !found, keys };
  }

  #compare(type: RecordType, item: DataSet, keys: DataSet): void {
    const { inconsistency, warn } = this.#options;
    if (inconsistency === 'ignore') return;
    for (const { tag } of keys) {
      const [listed, own] = [item.text(tag), keys.text(tag)];
      if (!listed || !own || listed === own || tag === Tag.SpecificCharacterSet) continue;
      const message = `${describeTag(tag)} differs from that of the ${type.name} record`;
      if (inconsistency === 'refuse') throw new InconsistencyError(message);
      warn?.(message);
    }
  }

  #apply({ siblings, record, isNew, keys }: Step): void {
    if (!isNew && !this.#options.update) return;
    for (const element of keys) {
      if (hasValue(keys, element.tag) || !record.item.has(element.tag)) record.item.put(element);
    }
    if (isNew) insertInOrder(siblings, record);
  }
}
