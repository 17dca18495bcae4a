// A hospital's week with a hidden truth: the test knows whose each image, order and report is.
import { message, segment } from '../../services/hl7-gateway/src/testing/messages.ts';
import type { Random } from '../support/random.ts';

export const SITE = {
  issuerOfPatientId: 'GEN',
  assigningAuthorities: [{ name: 'WEST', oid: '2.999.2', system: 'https://west.example/mrn' }],
};

/** How a patient is written down. `id` is a CX; `born` may be empty. */
export interface Label {
  id: string;
  name: string;
  born: string;
  sex: string;
}

export interface Human {
  number: number;
  /** The label that is right at this point of the story. */
  label: Label;
  /** Every ID and every name with birth date that has rightly been theirs. */
  ids: Set<string>;
  descriptions: Set<string>;
}

export interface Picture {
  human: Human;
  attributes: Record<string, unknown>;
  /** Nothing is wrong with it, so it must be shown. */
  isRight: boolean;
  /** It is rejected or deleted in the end, so it must not be shown. */
  isGone?: boolean;
}

export interface Exam {
  human: Human;
  accession: string;
  placer: string;
  studyUid: string;
  sender: string;
  procedure: string;
  conclusion?: string;
}

/** What an administrator does to a series. */
export interface Correction {
  verb: 'edit' | 'move' | 'reject' | 'delete';
  pictures: Picture[];
  to?: Label;
}

export type Step =
  | { kind: 'correction' | 'undoing'; correction: Correction }
  | { kind: 'rejection note'; pictures: Picture[]; label: Label; uid: string }
  | { kind: 'hl7'; text: string }
  | { kind: 'image'; picture: Picture }
  | { kind: 'wrong entry'; exam: Exam; label: Label; seriesUid: string };

const families = [
  'MÜLLER',
  'SØRENSEN',
  'YILDIZ',
  "O'TEST",
  'SAMPLE-CASE',
  'WEIß',
  'DOE',
  'ROE',
  'POE',
];
const givens = [
  'ANNA',
  'BORIS',
  'CARLA',
  'DMITRI',
  'ELIF',
  'FINN',
  'GRETA',
  'HUGO',
  'IDA',
  'JONAS',
  'KIRA',
];
const ascii = { Ü: 'UE', Ø: 'O', ß: 'SS' };

export const numberOf = (id: string) => id.split('^')[0];

export class Week {
  readonly humans: Human[] = [];
  readonly pictures: Picture[] = [];
  readonly exams: Exam[] = [];
  /** The steps of one stream keep their order. */
  readonly streams = new Map<string, Step[]>();
  hasMistakes = false;
  /** The IDs of which only images speak, and which they disagree on. */
  readonly disputed = new Set<string>();
  private serial = 0;

  /** `tag` is a number that makes every identifier of this week unique on a site. */
  constructor(
    readonly random: Random,
    readonly tag: number,
  ) {}

  pick<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.random() * items.length)];
  }

  next(prefix: string): string {
    return `${prefix}${this.tag}X${++this.serial}`;
  }

  uid(): string {
    return `2.25.${this.tag}.${++this.serial}`;
  }

  /** No two have one given name and one birth date, unless a story makes it so. */
  human(label: Partial<Label> = {}): Human {
    const number = this.humans.length + 1;
    const given = givens[number % givens.length];
    const human: Human = { number, label: undefined, ids: new Set(), descriptions: new Set() };
    this.humans.push(human);
    this.relabel(human, {
      id: this.next('P'),
      name: `${this.pick(families)}^${given}^${this.pick(['', 'MARIE'])}`.replace(/\^$/, ''),
      born: `${1920 + number}0${1 + (number % 9)}15`,
      sex: number % 2 ? 'M' : 'F',
      ...label,
    });
    return human;
  }

  /** Returns the label from before. */
  relabel(human: Human, changes: Partial<Label>): Label {
    const before = human.label;
    human.label = { ...before, ...changes };
    for (const id of human.label.id.split('~')) human.ids.add(numberOf(id));
    human.descriptions.add(`${human.label.name} ${human.label.born}`);
    return before;
  }

  add(stream: string, step: Step): void {
    this.streams.set(stream, [...(this.streams.get(stream) ?? []), step]);
  }

  /** The time of the next thing that happens. */
  now(): string {
    return new Date(Date.UTC(2026, 2, 2) + ++this.serial * 60_000)
      .toISOString()
      .replace(/\D/g, '')
      .slice(0, 14);
  }

  pid({ id, name, born, sex }: Label): string {
    const ids = id.split('~');
    return segment('PID', {
      3: (this.random() < 0.5 ? ids : ids.reverse()).join('~'),
      5: name,
      7: born,
      8: sex,
    });
  }

  /** Now and then the sender misses the answer, and sends the message again. */
  send(sender: string, type: string, ...segments: string[]): void {
    const text = message(type, segments, {
      3: sender,
      7: this.now(),
      10: this.next('M'),
      18: 'UNICODE UTF-8',
    });
    for (let left = this.random() < 0.1 ? 2 : 1; left > 0; left--)
      this.add(sender, { kind: 'hl7', text });
  }

  adt(trigger: string, label: Label, ...segments: string[]): void {
    this.send('HIS', `ADT^${trigger}`, this.pid(label), ...segments);
  }

  registered(label: Partial<Label> = {}): Human {
    const human = this.human(label);
    this.adt('A04', human.label, segment('PV1', { 2: 'O', 19: this.next('V') }));
    return human;
  }

  order(
    human: Human,
    { sender = 'RIS', placer = this.next('O'), procedure = 'KNEE LEFT' } = {},
  ): Exam {
    const exam = {
      human,
      sender,
      placer,
      procedure,
      accession: this.next('A'),
      studyUid: this.uid(),
    };
    this.exams.push(exam);
    this.control(
      exam,
      'NW',
      { 44: `${procedure.replace(' ', '')}^${procedure}^L` },
      `ZDS|${exam.studyUid}`,
    );
    return exam;
  }

  control(exam: Exam, control: string, fields = {}, ...segments: string[]): void {
    const { procedure, accession, placer } = exam;
    const obr = segment('OBR', {
      4: `${procedure.replace(' ', '')}^${procedure}^L`,
      18: accession,
      24: 'CT',
      ...fields,
    });
    this.send(
      exam.sender,
      'ORM^O01',
      this.pid(exam.human.label),
      `ORC|${control}|${placer}`,
      obr,
      ...segments,
    );
  }

  /** One version of the exam's report, which names its order by one of its numbers. */
  report(exam: Exam, sender: string, status: string, ...segments: string[]): void {
    const { procedure, accession, placer, human } = exam;
    exam.conclusion = `Of ${human.number}: ${status}`;
    const numbers = this.pick([{ 18: accession }, { 2: placer, 18: accession }]);
    const obr = segment('OBR', {
      ...numbers,
      4: `${procedure.replace(' ', '')}^${procedure}^L`,
      22: this.now(),
      25: status,
    });
    this.send(
      sender,
      'ORU^R01',
      this.pid(human.label),
      obr,
      `OBX|1|TX|IMP||${exam.conclusion}||||||${status}`,
      ...segments,
    );
  }

  /** A name as a technologist or a device may write it. */
  private spelled(name: string): string {
    const [family, given = ''] = name.split('^');
    return this.pick([
      name,
      name,
      `${family}^${given}`,
      `${family}^${given.slice(0, 1)}.`,
      name.replace(/[ÜØß]/g, (letter) => ascii[letter]),
      name.toLowerCase(),
    ]);
  }

  /** A series of one or two images. Each arrives at any time, unless it has a `stream`, and perhaps twice. */
  scan(
    human: Human,
    exam?: Exam,
    { label = human.label, isRight = true, exact = false, stream = '' } = {},
  ): string {
    const [id, , , authority = ''] = this.pick(label.id.split('~')).split('^');
    const [namespace, oid] = authority.split('&');
    const issuer = authority ? namespace : this.pick(['', 'GEN']);
    const series = {
      PatientID: id,
      IssuerOfPatientID: issuer || undefined,
      IssuerOfPatientIDQualifiersSequence: oid
        ? [{ UniversalEntityID: oid, UniversalEntityIDType: 'ISO' }]
        : undefined,
      PatientName: exact || !label.born ? label.name : this.spelled(label.name),
      PatientBirthDate: label.born,
      PatientSex: label.sex.replace('U', ''),
      // Some devices make a UID of their own, and keep only the accession number.
      StudyInstanceUID: exam && this.random() < 0.75 ? exam.studyUid : this.uid(),
      SeriesInstanceUID: this.uid(),
      AccessionNumber: exam?.accession,
    };
    for (let left = this.pick([1, 1, 2]); left > 0; left--) {
      const picture = { human, isRight, attributes: { ...series, SOPInstanceUID: this.uid() } };
      this.pictures.push(picture);
      for (let sent = this.random() < 0.1 ? 2 : 1; sent > 0; sent--)
        this.add(stream || this.next('device'), { kind: 'image', picture });
    }
    this.hasMistakes ||= !isRight;
    return series.SeriesInstanceUID;
  }

  picturesOf(seriesUid: string): Picture[] {
    return this.pictures.filter(({ attributes }) => attributes.SeriesInstanceUID === seriesUid);
  }

  /** All the steps in one of the orders in which they can arrive. */
  interleaved(random: Random): Step[] {
    const timed = [...this.streams.values()].flatMap((steps) => {
      // A sender's messages come spread out, or in one burst as after an outage.
      const [start, span] = random() < 0.3 ? [random(), 0.01] : [0, 1];
      const times = steps.map(() => start + random() * span).sort((a, b) => a - b);
      return steps.map((step, index) => ({ step, at: times[index] }));
    });
    return timed.sort((a, b) => a.at - b.at).map(({ step }) => step);
  }
}
