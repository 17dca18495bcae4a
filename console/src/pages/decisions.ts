// What the entries under Attention share: a few choices, of which a person makes one.
import { type Content, field, h } from '../dom.ts';
import { type Patient, patientFacts, patientName } from '../shared-views.ts';

export const described = (patient: Patient) => `${patientName(patient)}, ${patientFacts(patient)}`;

export const why = () => field('Why (for the audit trail)', 'comment', { required: '' });

export const patientFields = () => [
  field('Patient ID', 'id', { required: '' }),
  field('Issuer (optional)', 'issuer'),
];

/** The forms by what each one means. The outcome that one passes to `done` takes their place. */
export function choices(
  build: (done: (outcome: string) => undefined) => Record<string, Content>,
): HTMLElement {
  const element = h('div');
  const forms = build((outcome) => {
    const status = h('p', { class: 'good', role: 'status', tabindex: '-1' }, outcome);
    element.replaceChildren(status);
    status.focus();
    return undefined;
  });
  for (const [summary, content] of Object.entries(forms)) {
    element.append(h('details', {}, h('summary', {}, summary), content));
  }
  return element;
}

export const moreFollow = () => h('p', {}, 'More follow once these are settled.');
