import type { DataSet } from '../data-set/data-set.ts';
import { type Keyword, Tag } from '../dictionary/tags.ts';

export const isInventedPatientId = (id = ''): boolean => /^(GANTRY|DCMTK)PAT\d+$/.test(id);

const ALTERNATIVES = {
  StudyDate: [Tag.SeriesDate, Tag.AcquisitionDate, Tag.ContentDate],
  StudyTime: [Tag.SeriesTime, Tag.AcquisitionTime, Tag.ContentTime],
};

/** A value for a required key that the file lacks. IDs and numbers differ from the siblings'. */
export function inventValue(
  keyword: Keyword,
  file: DataSet,
  siblings: DataSet[],
): string | undefined {
  const unused = (spell: (number: number) => string) => {
    const taken = new Set(siblings.map((sibling) => sibling.string(Tag[keyword])));
    let number = 1;
    while (taken.has(spell(number))) number++;
    return spell(number);
  };
  switch (keyword) {
    case 'PatientID':
      return unused((number) => `GANTRYPAT${String(number).padStart(6, '0')}`);
    case 'StudyID':
      return unused((number) => `GANTRYSTUDY${String(number).padStart(5, '0')}`);
    case 'StudyDate':
    case 'StudyTime': {
      const now = new Date().toISOString().replace(/\D/g, '');
      const other = ALTERNATIVES[keyword].map((tag) => file.string(tag)).find(Boolean);
      return other ?? (keyword === 'StudyDate' ? now.slice(0, 8) : now.slice(8, 14));
    }
    case 'Modality':
      return 'OT';
    default:
      if (!keyword.endsWith('Number')) return undefined;
      // Siblings are in the order of their numbers.
      return String((siblings.at(-1)?.number(Tag[keyword]) ?? siblings.length) + 1);
  }
}
