import { setTimeout as sleep } from 'node:timers/promises';
import { type DataSet, Tag } from '@gantry/dicom';
import { MllpClient } from '@gantry/hl7';
import { Scanner } from '../../cli/src/demo/scanner.ts';
import {
  ctImage,
  orderMessage,
  type SyntheticExam,
  syntheticExam,
} from '../../cli/src/demo/synthetic.ts';
import { adt, segment } from '../../services/hl7-gateway/src/testing/messages.ts';
import { type SiteClient, waitFor } from '../support/index.ts';
import { type Entry, pixelHash } from './ledger.ts';

export const PATIENCE_MS = 180_000;
const PACE_MS = 1_500;
/** How long a sender waits for an answer before it tries again. */
const ANSWER_MS = 10_000;

const changes = [
  () => ({}),
  () => ({ familyName: 'MARRIED' }),
  ({ patientId }: SyntheticExam) => ({ patientId: `S${patientId}` }),
];

async function update(before: SyntheticExam, now: SyntheticExam, tell) {
  const pid = segment('PID', {
    3: now.patientId,
    5: `${now.familyName}^${now.givenName}`,
    7: now.birthDate,
  });
  if (now.familyName !== before.familyName) await tell(adt('A08', pid));
  if (now.patientId === before.patientId) return;
  await tell(adt('A04', pid));
  await tell(adt('A40', pid, `MRG|${before.patientId}`));
}

/** A RIS, a scanner and a viewer that behave as real ones do: they repeat what got no answer. */
export class Workload {
  readonly ledger: Entry[] = [];
  /** Requests that failed and were repeated. */
  failures = 0;
  /** Requests that were begun. */
  attempts = 0;
  private running = true;
  private work: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly site: SiteClient,
    private readonly random: () => number,
  ) {}

  start(): void {
    this.running = true;
    this.work = (async () => {
      while (this.running) await this.playExam().then(() => sleep(PACE_MS));
    })();
    this.work.catch(() => {});
  }

  stop(): Promise<unknown> {
    this.running = false;
    return this.work;
  }

  /** Waits until so many more exams have been acknowledged. */
  progress(exams: number): Promise<unknown> {
    const goal = this.ledger.length + exams;
    const reached = waitFor('exams to go on', () => this.ledger.length >= goal, PATIENCE_MS);
    return Promise.race([this.work, reached]);
  }

  async playExam(): Promise<Entry> {
    const exam = syntheticExam();
    const messages: string[] = [];
    const tell = (message: string) => this.tell(messages[messages.push(message) - 1]);
    await tell(orderMessage(exam));
    // Of every three patients one marries and one is merged, before the scan or after it.
    const now = { ...exam, ...changes[this.ledger.length % changes.length](exam) };
    const isEarly = this.random() < 0.5;
    if (isEarly) await update(exam, now, tell);

    const count = 1 + Math.floor(this.random() * 6);
    const images = Array.from({ length: count }, (_, index) => ctImage(exam, index + 1, 128));
    const uidOf = (image: DataSet) => image.string(Tag.SOPInstanceUID) ?? '';
    const unsent = new Map(images.map((image) => [uidOf(image), image]));
    await this.untilDone('images to be stored', () =>
      new Scanner(this.site.endpoints, exam).send([...unsent.values()], (uid) =>
        unsent.delete(uid),
      ),
    );
    if (!isEarly) await update(exam, now, tell);
    const entry = {
      exam,
      now,
      messages,
      images: new Map(images.map((one) => [uidOf(one), pixelHash(one)])),
    };
    this.ledger.push(entry);

    // A read may fail during a fault; the ledger is what must hold.
    const study = `/dicomweb/studies/${exam.studyInstanceUid}`;
    for (const path of [study, `/fhir/r5/Patient?identifier=${exam.patientId}`]) {
      const signal = AbortSignal.timeout(5_000);
      await this.site
        .fetch(path, { signal })
        .then((response) => response.arrayBuffer())
        .catch(() => {});
    }
    return entry;
  }

  /** After a restore: the RIS sends its messages again from this exam on. */
  async sendAgain(fromExam: number): Promise<void> {
    for (const entry of this.ledger.slice(fromExam)) {
      entry.isAuditLost = true;
      for (const message of entry.messages) await this.tell(message);
    }
  }

  private tell(message: string) {
    return this.untilDone('a message to be accepted', async () => {
      const client = new MllpClient(this.site.endpoints.hl7);
      const answer = await client.send(message).finally(() => client.close());
      if (!answer.accepted) throw new Error(answer.text);
    });
  }

  private untilDone(what: string, attempt: () => Promise<void>) {
    const counted = async () => {
      this.attempts++;
      const late = sleep(ANSWER_MS, undefined, { ref: false }).then(() =>
        Promise.reject(new Error('no answer')),
      );
      await Promise.race([attempt(), late]).catch((error) => {
        this.failures++;
        throw error;
      });
      return true;
    };
    return waitFor(what, counted, PATIENCE_MS);
  }
}
