// What ADT says of a patient that a technologist must see: where they are, and what may harm them.
import { formatDate, fromInstant } from '@gantry/dicom';
import type { Group } from '@gantry/hl7';
import type { Reading } from '../../reading/reading.ts';
import { type Entry, resourceOf, type Step } from '../../records/entry.ts';
import { patientAt } from '../../records/patients.ts';
import { isSame, type Records } from '../../records/records.ts';
import {
  type Attributes,
  mergeAttributes,
  readAttributes,
  textOf,
  textsOf,
  without,
} from '../../worklist/attributes.ts';
import { Length, label } from '../../worklist/conversions.ts';
import { readMeasurements } from '../../worklist/measurements.ts';
import { orderRules } from '../../worklist/order-rules.ts';
import { isFinal, overall } from '../requests/control.ts';
import { membersOf, visitOf } from './links.ts';
import type { Subject } from './subject.ts';

const { CurrentPatientLocation, PregnancyStatus, Allergies } = orderRules;
const LOCATION = 'CurrentPatientLocation';

/** No pregnancy lasts longer, so an older word of one is not put on a new order. */
const PREGNANCY_MS = 300 * 86_400_000;

/** A60 adds and deletes allergies one by one (IAM-6), where AL1 lists them all. */
function allergiesAfter(group: Group, reading: Reading, stored: Attributes): Attributes {
  const changes = group.all('IAM');
  if (changes.length === 0) return {};
  const allergies = new Set(textsOf(stored.Allergies));
  for (const iam of changes) {
    const field = iam.field(3);
    const allergen = label(field.get(2) || field.get(), Length.LO, field, {
      reading,
      group,
      standIn: false,
    });
    if (allergen && iam.field(6).get() === 'D') allergies.delete(allergen);
    else if (allergen) allergies.add(allergen);
  }
  return { Allergies: { value: allergies.size > 0 ? [...allergies] : '', source: 'IAM-3' } };
}

function readCondition(group: Group, reading: Reading, stored: Attributes): Attributes {
  const said = readAttributes(
    { CurrentPatientLocation, PregnancyStatus, Allergies },
    group,
    reading,
  );
  const pregnancy = said.PregnancyStatus && {
    PregnancyStatus: {
      ...said.PregnancyStatus,
      at: Math.max(reading.occurredAt, stored.PregnancyStatus?.at ?? 0),
    },
  };
  return {
    ...said,
    ...pregnancy,
    ...allergiesAfter(group, reading, stored),
    ...readMeasurements(group, reading, stored),
  };
}

function changeSteps(records: Records, entry: Entry, change: (step: Step) => Step): void {
  if (!entry.order) return;
  const steps = entry.order.steps.map((step) => (isFinal(step.progress) ? step : change(step)));
  if (isSame(steps, entry.order.steps)) return;
  records.put({
    ...entry,
    order: { ...entry.order, steps, progress: overall(steps) ?? entry.order.progress },
  });
}

/** Notes what an ADT message says, and carries it to the patient's open steps. */
export async function followCondition(
  records: Records,
  subject: Subject,
  visit: string | undefined,
  group: Group,
  reading: Reading,
) {
  const entry = patientAt(records, subject.namedAs);
  const stored = entry.patient.condition ?? {};
  const said = readCondition(group, reading, stored);
  const status = visit && resourceOf(records.peek(visit), 'Encounter')?.status;
  // Where the patient was, or will be, says nothing of where they are.
  const isPresent = !status || status === 'in-progress';
  const left = ['A03', 'A11'].includes(reading.message.trigger) ? [LOCATION] : [];
  const condition = without(
    mergeAttributes(orderRules, stored, isPresent ? said : without(said, [LOCATION])),
    left,
  );
  if (!isSame(condition, stored))
    records.put({ ...entry, patient: { ...entry.patient, condition } });

  const arrives = reading.site.hl7.arrivalEvents.some((event) => event === reading.message.trigger);
  if (!arrives && Object.keys(said).length === 0) return;
  const today = formatDate(fromInstant(new Date(reading.occurredAt), reading.site.timeZone));
  for (const order of await records.ownedBy(subject.id, 'ServiceRequest/')) {
    const isHere = visit && visitOf(order) ? visitOf(order) === visit : isPresent;
    changeSteps(records, order, ({ progress, attributes }) => {
      const given = { ...said, ...readMeasurements(group, reading, attributes) };
      const isDue = textOf(attributes.ScheduledProcedureStepStartDateTime).startsWith(today);
      return {
        progress: arrives && isDue && progress === 'scheduled' ? 'arrived' : progress,
        attributes: mergeAttributes(
          orderRules,
          attributes,
          isHere ? given : without(given, [LOCATION]),
        ),
      };
    });
  }
}

/** What a new step starts from. An allergy counts under whichever of the patient's IDs it came. */
export function conditionOf(
  records: Records,
  subject: Subject,
  visit: string | undefined,
  reading: Reading,
): Attributes {
  const all = membersOf(records, subject.state.identity).map(
    ({ patient }) => patient.condition ?? {},
  );
  const known = all.reduceRight((sum, one) => mergeAttributes(orderRules, sum, one), {});
  const allergies = [...new Set(all.flatMap((one) => textsOf(one.Allergies)))];
  const isOver = (known.PregnancyStatus?.at ?? 0) < reading.occurredAt - PREGNANCY_MS;
  const encounter = resourceOf(records.peek(visit ?? ''), 'Encounter');
  const place = encounter?.status === 'in-progress' && encounter.location?.at(-1)?.location.display;
  return {
    ...without(known, isOver ? ['PregnancyStatus'] : []),
    ...(allergies.length > 0 && { Allergies: { value: allergies, source: 'AL1-3' } }),
    ...(place && {
      [LOCATION]: { value: [...place].slice(0, Length.LO).join(''), source: 'PV1-3' },
    }),
  };
}
