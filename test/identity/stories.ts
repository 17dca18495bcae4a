// What happens to patients, rightly and by mistake.
import { type Random, seededRandom } from '../support/random.ts';
import { type Correction, type Human, type Label, numberOf, Week } from './week.ts';

function examined(week: Week, human: Human) {
  const exam = week.order(human);
  week.scan(human, exam);
  return exam;
}

const withFamily = ({ label }: Human, family: string) => label.name.replace(/^[^^]*/, family);
const twinOf = (week: Week, { label }: Human) => ({
  name: `${label.name.split('^')[0]}^ZOE`,
  born: label.born,
  sex: week.pick(['F', 'M']),
});
const unknown = (week: Week) => ({
  name: `TRAUMA^${week.pick(['ALPHA', 'BRAVO'])}`,
  born: '',
  sex: 'U',
});

/** An image of `human` with the ID of `other`. */
function mistype(week: Week, human: Human, id: string) {
  week.scan(human, undefined, { label: { ...human.label, id }, isRight: false, exact: true });
}

export const rightStories: Record<string, (week: Week) => void> = {
  'an exam with a draft, a final and an amended report'(week) {
    const exam = examined(week, week.registered());
    week.report(exam, 'DICTATION', 'P');
    week.report(exam, 'REPORTING', 'F');
    if (week.random() < 0.5) week.report(exam, week.pick(['REPORTING', 'DICTATION']), 'C');
  },
  'an exam with no order'(week) {
    week.scan(week.registered());
  },
  'a marriage'(week) {
    const human = week.registered();
    const exam = examined(week, human);
    week.relabel(human, { name: withFamily(human, 'MARRIED') });
    week.adt('A08', human.label);
    week.report(exam, 'REPORTING', 'F');
    examined(week, human);
  },
  'a corrected birth date'(week) {
    const human = week.registered();
    examined(week, human);
    week.relabel(human, { born: human.label.born.replace(/15$/, '16') });
    week.adt('A08', human.label);
    week.scan(human);
  },
  'an unidentified patient who is named'(week) {
    const human = week.human();
    const real = week.relabel(human, unknown(week));
    week.adt('A04', human.label);
    examined(week, human);
    week.relabel(human, real);
    week.adt('A08', human.label);
    examined(week, human);
  },
  'an unidentified patient who is merged'(week) {
    const human = week.registered();
    week.scan(human);
    const real = week.relabel(human, { ...unknown(week), id: week.next('T') });
    if (week.random() < 0.7) week.adt('A04', human.label);
    examined(week, human);
    week.adt(week.pick(['A40', 'A34', 'A18']), real, `MRG|${week.relabel(human, real).id}`);
  },
  'a second registration, merged'(week) {
    const human = week.registered();
    const exam = examined(week, human);
    const { id } = week.relabel(human, { id: week.next('P') });
    week.adt('A04', human.label);
    examined(week, human);
    week.adt('A40', human.label, `MRG|${id}`);
    week.scan(human, undefined, { label: { ...human.label, id } });
    exam.human = { ...human, label: { ...human.label, id } };
    week.report(exam, 'REPORTING', 'F');
  },
  'a change of ID'(week) {
    const human = week.registered();
    examined(week, human);
    const { id } = week.relabel(human, { id: week.next('P') });
    week.adt('A47', human.label, `MRG|${id}`);
    examined(week, human);
  },
  twins(week) {
    const first = week.registered();
    for (const human of [first, week.registered(twinOf(week, first))]) examined(week, human);
  },
  'two authorities, which have given one number to two people'(week) {
    const [own, west] = [week.next('P'), week.next('P')];
    const spelling = () => week.pick(['WEST', 'WEST&2.999.2&ISO', '&2.999.2&ISO']);
    const human = week.registered({ id: `${own}^^^GEN^MR~${west}^^^${spelling()}^MR` });
    examined(week, human);
    week.scan(human, undefined, { label: { ...human.label, id: `${west}^^^${spelling()}` } });
    const other = week.registered({ id: `${own}^^^${spelling()}^MR` });
    week.relabel(other, { id: `${own}^^^${spelling()}^MR` });
    examined(week, other);
  },
  'an order that is changed from left to right'(week) {
    const exam = examined(week, week.registered());
    exam.procedure = 'KNEE RIGHT';
    week.control(exam, 'XO');
  },
  'three orders with one placer number, from two systems'(week) {
    const human = week.registered();
    const placer = week.next('O');
    week.scan(human, week.order(human, { placer, procedure: 'HEAD CT' }));
    week.scan(human, week.order(human, { placer, procedure: 'CHEST CT' }));
    week.scan(human, week.order(human, { placer, procedure: 'HEART CT', sender: 'CARDIO' }));
  },
};

export const mistakes: Record<string, (week: Week) => void> = {
  'a mistyped ID'(week) {
    const patient = week.registered();
    week.scan(patient);
    const namesake = { name: patient.label.name, sex: patient.label.sex };
    mistype(
      week,
      week.registered(week.pick([{}, twinOf(week, patient), namesake])),
      patient.label.id,
    );
  },
  "another person's image under a retired ID"(week) {
    const human = week.registered();
    const retired = week.next('P');
    human.ids.add(retired);
    week.adt('A40', human.label, `MRG|${retired}`);
    mistype(week, week.human(), retired);
  },
  'an ID that is used again'(week) {
    const first = week.registered();
    const exam = week.order(first);
    week.scan(first, exam, { isRight: false });
    week.report(exam, 'REPORTING', 'F');
    const second = week.human({ id: first.label.id, name: 'OTHER^ZENO' });
    week.adt('A08', second.label);
    examined(week, second);
  },
  'a wrong merge that is undone'(week) {
    const [retired, survivor] = [week.registered(), week.registered()];
    for (const human of [retired, survivor]) week.report(examined(week, human), 'REPORTING', 'F');
    week.adt('A40', survivor.label, `MRG|${retired.label.id}`);
    week.adt('A37', survivor.label, week.pid(retired.label));
    week.hasMistakes = true;
  },
  'the wrong worklist entry, which the technologist discontinues'(week) {
    const [listed, scanned] = [week.registered(), week.registered()];
    const exam = week.order(listed);
    const seriesUid = week.scan(scanned, exam, { label: listed.label, isRight: false });
    week.add(week.next('device'), { kind: 'wrong entry', exam, label: listed.label, seriesUid });
    week.scan(listed, exam);
  },
  "a patient typed in over another's worklist entry"(week) {
    const exam = examined(week, week.registered());
    week.scan(week.registered(), exam, { isRight: false });
  },
  "a report that names another patient's study"(week) {
    const theirs = examined(week, week.registered());
    week.report(
      week.order(week.registered()),
      'REPORTING',
      'F',
      `OBX|2|ST|113014^Study^DCM||${theirs.studyUid}`,
    );
    week.hasMistakes = true;
  },
  'two people under an ID that only images know'(week) {
    const first = week.human();
    week.disputed.add(numberOf(first.label.id));
    for (const human of [first, week.human({ id: first.label.id, name: 'OTHER^ZENO' })])
      mistype(week, human, first.label.id);
  },
};

/** An administrator acts on a series once it has come. Its images may come once more, at any time after. */
function corrected(
  week: Week,
  human: Human,
  label: Label,
  ...plans: (Partial<Correction> & { undone?: boolean })[]
) {
  const stream = week.next('administrator');
  const pictures = week.picturesOf(week.scan(human, undefined, { label, stream, exact: true }));
  for (const { undone, ...plan } of plans) {
    const correction = { ...plan, pictures };
    week.add(stream, { kind: 'correction', correction });
    if (plan.verb !== 'delete' && week.random() < 0.5)
      week.add(stream, { kind: 'image', picture: pictures[0] });
    if (undone) week.add(stream, { kind: 'undoing', correction });
    else if (plan.verb === 'reject' || plan.verb === 'delete')
      for (const picture of pictures) picture.isGone = true;
  }
}

const corrections: Record<string, (week: Week) => void> = {
  'a study under the wrong patient, which is moved to one who marries'(week) {
    const [listed, scanned] = [week.registered(), week.registered()];
    week.scan(listed);
    corrected(week, scanned, listed.label, { verb: 'edit' }, { verb: 'move', to: scanned.label });
    week.relabel(scanned, { name: withFamily(scanned, 'MARRIED') });
    week.adt('A08', scanned.label);
  },
  'a wrong move that is undone, while its patient is merged'(week) {
    const [human, other] = [week.registered(), week.registered()];
    corrected(week, human, human.label, { verb: 'move', to: other.label, undone: true });
    const { id } = week.relabel(human, { id: week.next('P') });
    week.adt('A40', human.label, `MRG|${id}`);
  },
  'deletions and rejections, of which some are undone'(week) {
    const human = week.registered();
    const [first, second] = week.pick([
      ['delete', 'reject'],
      ['reject', 'delete'],
    ] as const);
    corrected(week, human, human.label, { verb: first, undone: true }, { verb: second });
    corrected(week, human, human.label, { verb: second, undone: true });
  },
  "a modality's rejection note, and one that names another patient's images"(week) {
    const [human, other] = [week.registered(), week.registered()];
    for (const { label } of [human, other]) {
      const pictures = week.picturesOf(week.scan(human));
      for (const picture of pictures) picture.isGone = label === human.label;
      week.add(week.next('device'), { kind: 'rejection note', pictures, label, uid: week.uid() });
    }
  },
};

const allStories = Object.values({ ...rightStories, ...mistakes, ...corrections });

/** Every story once, or so many of them by chance. The same seed gives the same week for any tag. */
export function weekOf(
  seed: number,
  tag: number,
  choice?: { stories: number; mistakes: boolean },
): Week {
  const week = new Week(randomFrom(seed), tag);
  const from = choice?.mistakes === false ? Object.values(rightStories) : allStories;
  const stories = choice ? Array.from({ length: choice.stories }, () => week.pick(from)) : from;
  for (const story of stories) story(week);
  return week;
}

/** Every other story: even and odd seeds have all of them between them. */
export function halfWeekOf(seed: number, tag: number): Week {
  const week = new Week(randomFrom(seed), tag);
  for (const story of allStories.filter((_, at) => at % 2 === seed % 2)) story(week);
  return week;
}

export function randomFrom(seed: number): Random {
  const random = seededRandom(seed * 7919);
  // The first numbers of nearby seeds are alike.
  for (let skipped = 0; skipped < 3; skipped++) random();
  return random;
}
