import { get, request, searchFhir } from '../api.ts';
import { alert, type Content, count, h, section, table, time, toned } from '../dom.ts';
import { patientFacts, patientName, traceLink } from '../shared-views.ts';
import {
  findSteps,
  findStudies,
  gatherer,
  type PerformedStep,
  type Report,
  type Series,
  type Study,
} from './exam-records.ts';
import { timeline } from './exam-timeline.ts';

const marks = { good: '✓', warn: '…', bad: '!', faint: '–' };

const pathOf = (study: Study, series: Series) =>
  `dicomweb/studies/${encodeURIComponent(study.studyInstanceUid)}/series/${encodeURIComponent(series.seriesInstanceUid)}`;

/** An `img` cannot send a token, so its bytes are fetched first. */
function thumbnail(study: Study, series: Series): HTMLElement {
  const caption = `${series.modality} ${series.description}, ${count(series.instances, 'instance')}`;
  const figure = h('figure', {}, h('figcaption', {}, caption));
  request(`${pathOf(study, series)}/thumbnail`, 'image/jpeg')
    .then(async (response) => {
      const image = h('img', { alt: caption, src: URL.createObjectURL(await response.blob()) });
      image.addEventListener('load', () => URL.revokeObjectURL(image.src));
      figure.prepend(image);
    })
    .catch((error) =>
      figure.prepend(h('p', { class: 'faint', title: error.message }, 'No preview')),
    );
  return figure;
}

function renderedReport(study: Study, series: Series): Promise<HTMLElement> {
  return section(`Structured report ${series.description}`.trim(), async () => {
    const instance = `${pathOf(study, series)}/instances/${encodeURIComponent(series.firstInstanceUid)}`;
    const srcdoc = await (await request(`${instance}/rendered`, 'text/html')).text();
    return h('iframe', { title: 'Structured report', sandbox: '', srcdoc });
  });
}

async function quarantinedIn(filter: Record<string, string | undefined>) {
  type Cases = { cases: { id: number; instances: number }[] };
  return (await get<Cases>('archive/v1/quarantine', filter)).cases;
}

export async function examPage({
  order,
  study: uid = '',
}: Record<string, string>): Promise<Content> {
  const { gather, failures } = gatherer();
  const filter = order ? { orderId: order } : { studyUid: uid };
  const oneStudy = async () => [await get<Study>(`archive/v1/studies/${encodeURIComponent(uid)}`)];
  type Performed = { performedSteps: PerformedStep[] };
  const [steps, studies, performed] = await Promise.all([
    gather(findSteps(filter)),
    gather(order ? findStudies({ orderId: order }) : oneStudy()),
    gather(get<Performed>('worklist/v1/performed-steps', filter).then((all) => all.performedSteps)),
  ]);
  const [step, study] = [steps[0], studies[0]];
  const patient = step?.patient ?? study?.patient;
  if (!patient) return [h('h1', {}, 'No such exam'), [...failures].map(alert)];

  const accession = step?.accession || study?.accessionNumber;
  const reportsOf = ({ studyInstanceUid }: Study) =>
    searchFhir<Report & { id: string }>('DiagnosticReport', {
      'study:ImagingStudy.identifier': `urn:oid:${studyInstanceUid}`,
    });
  const [cases, reports] = await Promise.all([
    gather(quarantinedIn(accession ? { accessionNumber: accession } : { studyInstanceUid: uid })),
    gather(
      order &&
        searchFhir<Report & { id: string }>('DiagnosticReport', {
          'based-on': `ServiceRequest/${order}`,
        }),
      ...studies.map(reportsOf),
    ),
  ]);
  const milestones = timeline({
    steps,
    performed,
    series: studies.flatMap((each) => each.series),
    quarantined: cases.reduce((sum, each) => sum + each.instances, 0),
    reports: [...new Map(reports.map((report) => [report.id, report])).values()],
  });
  const ofEachSeries = <Made>(isReport: boolean, make: (study: Study, series: Series) => Made) =>
    studies.flatMap((each) =>
      each.series
        .filter((one) => (one.modality === 'SR') === isReport)
        .map((one) => make(each, one)),
    );
  const thumbnails = ofEachSeries(false, thumbnail);
  const facts = [step?.description || study?.description, accession && `accession ${accession}`];

  return [
    h('h1', {}, patientName(patient)),
    h('p', {}, [patientFacts(patient), ...facts].filter(Boolean).join(' · ')),
    [...failures].map(alert),
    table(milestones, '', {
      Stage: ({ stage, tone }) => toned(tone, `${marks[tone]} ${stage}`),
      When: ({ at }) => time(at),
      What: ({ text, tone }) => (tone === 'faint' ? toned(tone, text) : text),
    }),
    await traceLink(step?.traceId || study?.traceId).catch(alert),
    thumbnails.length > 0 && [h('h2', {}, 'Series'), h('div', { class: 'row' }, thumbnails)],
    await Promise.all(ofEachSeries(true, renderedReport)),
  ];
}
