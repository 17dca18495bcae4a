import { DataSet } from '../data-set/data-set.ts';
import { Tag } from '../dictionary/tags.ts';
import { readDicom } from '../read/read.ts';
import type { Writable, WriteOptions } from '../write/options.ts';
import { writeDicom } from '../write/write.ts';
import { DicomdirError } from './errors.ts';

export interface DirectoryRecord {
  item: DataSet;
  children: DirectoryRecord[];
}

const FIRST = Tag.OffsetOfTheFirstDirectoryRecordOfTheRootDirectoryEntity;
const LAST = Tag.OffsetOfTheLastDirectoryRecordOfTheRootDirectoryEntity;
const NEXT = Tag.OffsetOfTheNextDirectoryRecord;
const LOWER = Tag.OffsetOfReferencedLowerLevelDirectoryEntity;
const IN_USE = 0xffff;
const MAX_LEVELS = 32;

/** Follows the offsets of a DICOMDIR that was read (PS3.3 annex F.3). */
export function readRecordTree(dataSet: DataSet): DirectoryRecord[] {
  if (!dataSet.has(Tag.DirectoryRecordSequence)) {
    throw new DicomdirError('this is no DICOMDIR: it has no Directory Record Sequence');
  }
  const items = dataSet.items(Tag.DirectoryRecordSequence);
  const unvisited = new Map(items.map((item) => [item.offset, item]));
  const level = (start: number | undefined, depth: number): DirectoryRecord[] => {
    if (depth > MAX_LEVELS) throw new DicomdirError(`the DICOMDIR has over ${MAX_LEVELS} levels`);
    const records: DirectoryRecord[] = [];
    for (let offset = start; offset; ) {
      const item = unvisited.get(offset);
      if (!item)
        throw new DicomdirError(`the DICOMDIR is damaged: no unread record is at offset ${offset}`);
      unvisited.delete(offset);
      const children = level(item.number(LOWER), depth + 1);
      if (item.number(Tag.RecordInUseFlag) !== 0) records.push({ item, children });
      offset = item.number(NEXT);
    }
    return records;
  };
  return level(dataSet.number(FIRST), 0);
}

/** Series and instances are listed by their numbers; other records go last. */
export function insertInOrder(siblings: DirectoryRecord[], record: DirectoryRecord): void {
  const numberOf = ({ item }: DirectoryRecord) =>
    item.number(Tag.InstanceNumber) ?? item.number(Tag.SeriesNumber);
  const own = numberOf(record) ?? Infinity;
  let [low, high] = [0, siblings.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((numberOf(siblings[middle] ?? record) ?? own) <= own) low = middle + 1;
    else high = middle;
  }
  siblings.splice(low, 0, record);
}

export function flatten(records: DirectoryRecord[]): DataSet[] {
  return records.flatMap(({ item, children }) => [item, ...flatten(children)]);
}

/** Lays the file out once to learn where each record falls, then writes it with those offsets. */
export function writeRecordTree(
  file: Writable,
  roots: DirectoryRecord[],
  options: WriteOptions,
): Buffer {
  const items = flatten(roots);
  const dataSet = DataSet.from(file.dataSet).set(Tag.DirectoryRecordSequence, items);
  const write = (offsets: Map<DataSet | undefined, number | undefined>) => {
    const offsetOf = (record?: DirectoryRecord) => offsets.get(record?.item) ?? 0;
    const link = (records: DirectoryRecord[]) => {
      for (const [index, { item, children }] of records.entries()) {
        item.set(NEXT, offsetOf(records[index + 1])).set(LOWER, offsetOf(children[0]));
        item.set(Tag.RecordInUseFlag, IN_USE);
        link(children);
      }
    };
    link(roots);
    dataSet.set(FIRST, offsetOf(roots[0])).set(LAST, offsetOf(roots.at(-1)));
    return writeDicom({ ...file, dataSet }, options);
  };
  const laidOut = readDicom(write(new Map())).dataSet.items(Tag.DirectoryRecordSequence);
  return write(new Map(items.map((item, index) => [item, laidOut[index]?.offset])));
}

/** Writes a DICOMDIR that was read, with offsets that suit the new encoding. */
export function rewriteDicomdir(file: Writable, options: WriteOptions): Buffer {
  return writeRecordTree(file, readRecordTree(file.dataSet), options);
}

export interface ReferencedFile {
  /** The parts of its path, from the DICOMDIR's directory. */
  fileId: string[];
  sopClassUid: string | undefined;
  sopInstanceUid: string | undefined;
  transferSyntax: string | undefined;
}

/** The files that a DICOMDIR lists. Throws if a path would leave the DICOMDIR's directory. */
export function referencedFiles(dataSet: DataSet): ReferencedFile[] {
  return dataSet.items(Tag.DirectoryRecordSequence).flatMap((item) => {
    const fileId = item.strings(Tag.ReferencedFileID);
    if (fileId.length === 0 || item.number(Tag.RecordInUseFlag) === 0) return [];
    if (fileId[0]?.startsWith('/') || fileId.join('/').split('/').includes('..')) {
      throw new DicomdirError(`the record at offset ${item.offset} points outside the file-set`);
    }
    return {
      fileId,
      sopClassUid: item.string(Tag.ReferencedSOPClassUIDInFile),
      sopInstanceUid: item.string(Tag.ReferencedSOPInstanceUIDInFile),
      transferSyntax: item.string(Tag.ReferencedTransferSyntaxUIDInFile),
    };
  });
}
