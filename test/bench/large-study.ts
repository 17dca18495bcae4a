import { generateUid } from '@gantry/dicom';
import { imagingStudyResourceId, sql } from '@gantry/runtime';
import { Scanner } from '../../cli/src/demo/scanner.ts';
import { ctImage, type SyntheticExam, syntheticExam } from '../../cli/src/demo/synthetic.ts';
import { startSite } from '../support/index.ts';
import { settled } from './contenders.ts';
import { inTurns, milliseconds, report, shown, until } from './measure.ts';

const [SERIES, IMAGES] = [40, 250];

export async function benchmarkLargeStudy(): Promise<void> {
  const site = await startSite({
    embeddedDatabase: true,
    spec: { storage: { seriesStoredDelaySeconds: 0 } },
  });
  const sent = new Map<SyntheticExam, number>();

  /** Tiny images, so that what depends on the study would stand out. */
  async function addSeries(study: SyntheticExam, images: number): Promise<number> {
    const exam = { ...study, seriesInstanceUid: generateUid() };
    const dataSets = Array.from({ length: images }, (_, index) => ctImage(exam, index + 1, 2));
    sent.set(study, (sent.get(study) ?? 0) + images);
    // From the table, as reading the resource does take longer for a large study.
    const inFhir = sql`
      SELECT FROM resources WHERE type = 'ImagingStudy' AND id = ${imagingStudyResourceId(study.studyInstanceUid)}
        AND (content::json ->> 'numberOfInstances')::int >= ${sent.get(study)}`;
    return milliseconds(async () => {
      await new Scanner(site.endpoints, exam).send(dataSets);
      await until(async () => (await site.database('fhir-api').query(inFhir)).length > 0);
    });
  }

  const large = syntheticExam();
  await Promise.all(Array.from({ length: SERIES }, () => addSeries(large, IMAGES)));
  await settled(site);
  const times = await inTurns(9, {
    large: () => addSeries(large, 20),
    fresh: () => addSeries(syntheticExam(), 20),
  });
  report({
    work: 'A series of 20 for a study of 10,000 images, until it is in FHIR',
    gantry: shown(times.large, 'ms'),
    against: `${shown(times.fresh, 'ms')} for a new study`,
    ratio: times.large / times.fresh,
  });
  await site.stop();
}
