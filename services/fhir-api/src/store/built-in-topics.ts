import type { Resource } from '../formats/json.ts';

interface Trigger {
  resource: string;
  /** FHIRPath over `%previous` and `%current`. */
  criteria: string;
  filters: string[];
}

function topic(id: string, title: string, description: string, ...triggers: Trigger[]): Resource {
  const definitionOf = (type: string) => `http://hl7.org/fhir/StructureDefinition/${type}`;
  return {
    resourceType: 'SubscriptionTopic',
    id,
    url: `https://gantry.health/fhir/SubscriptionTopic/${id}`,
    title,
    status: 'active',
    description,
    resourceTrigger: triggers.map(({ resource, criteria }) => ({
      resource: definitionOf(resource),
      supportedInteraction: ['create', 'update'],
      fhirPathCriteria: criteria,
    })),
    canFilterBy: triggers.flatMap(({ resource, filters }) =>
      filters.map((filterParameter) => ({ resource: definitionOf(resource), filterParameter })),
    ),
  };
}

const statusChanged = '(%previous.empty() or %previous.status != %current.status)';
const isFinal = "%current.status in ('final' | 'amended' | 'corrected' | 'appended')";
const isStay = (version: string) =>
  `%${version}.where(status in ('in-progress' | 'on-hold' | 'discharged' | 'completed')).exists()`;
const moved = '%previous.location.location !~ %current.location.location';

export const builtInTopics = [
  topic('encounter-status', 'Encounter status change', 'An Encounter is new or changes status.', {
    resource: 'Encounter',
    criteria: statusChanged,
    filters: ['patient', 'status', 'class'],
  }),
  topic(
    'admit-discharge-transfer',
    'Admission, discharge or transfer',
    'A stay begins, ends, is cancelled or moves to another location.',
    {
      resource: 'Encounter',
      criteria: `(${isStay('current')} or ${isStay('previous')}) and (${statusChanged} or ${moved})`,
      filters: ['patient', 'status', 'class', 'location'],
    },
  ),
  topic(
    'result-finalised',
    'Result finalisation',
    'A report or an observation becomes final, or is amended or corrected.',
    ...['DiagnosticReport', 'Observation'].map((resource) => ({
      resource,
      criteria: `${isFinal} and ${statusChanged}`,
      filters: ['patient', 'category', 'code', 'based-on'],
    })),
  ),
  topic('study-available', 'Study available', 'The first images of a study can be retrieved.', {
    resource: 'ImagingStudy',
    criteria: `%current.status = 'available' and ${statusChanged}`,
    filters: ['patient', 'modality', 'based-on'],
  }),
];
