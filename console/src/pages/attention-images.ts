import { get, post } from '../api.ts';
import { type Content, count, field, form, h, time, toned } from '../dom.ts';
import type { Patient } from '../shared-views.ts';
import { choices, described, moreFollow, patientFields, why } from './decisions.ts';

interface Case {
  id: number;
  reason: string;
  detail: string;
  modality: string;
  accessionNumber: string;
  patient: Patient;
  studyPatient: Patient | null;
  callingAeTitle: string;
  instances: number;
  receivedAt: string;
  visible: boolean;
}

function decisionsOn({ id, visible }: Case): HTMLElement {
  return choices((done) => {
    const settle = async (action: string, outcome: string, body: object) => {
      const settled = await post<{ instances: number }>(
        `archive/v1/quarantine/${id}/${action}`,
        body,
      );
      return done(`${count(settled?.instances ?? 0, 'instance')} ${outcome}.`);
    };
    const target = [patientFields(), field('Accession (optional)', 'accessionNumber')];
    return {
      [visible ? 'They are in the right chart' : 'The images name the right patient']: form(
        visible ? 'Keep' : 'Release',
        why(),
        (body) => settle('release', visible ? 'kept' : 'released', body),
      ),
      'They belong to another patient': form(
        'Reassign',
        [target, why()],
        ({ id, issuer, ...rest }) =>
          settle('reassign', 'reassigned', { ...rest, patient: { id, issuer } }),
      ),
      [visible ? 'Hide them, and take them off this list' : 'Keep them hidden, and off this list']:
        form('Dismiss', why(), (body) => settle('dismiss', 'dismissed', body)),
    };
  });
}

function quarantineCase(held: Case): HTMLElement {
  const what = `${count(held.instances, `${held.modality} instance`)} from ${held.callingAeTitle}`;
  return h(
    'div',
    { class: 'case' },
    h('p', {}, toned('bad', held.reason), ` · ${what} · `, time(held.receivedAt)),
    h('p', {}, held.detail),
    held.visible && h('p', {}, toned('warn', 'These images are still shown in the chart.')),
    h(
      'p',
      {},
      `The images say: ${described(held.patient)}, accession ${held.accessionNumber || 'none'}.`,
    ),
    held.studyPatient && h('p', {}, `The stored study is of: ${described(held.studyPatient)}.`),
    decisionsOn(held),
  );
}

export async function quarantine(): Promise<Content> {
  const { cases, after } = await get<{ cases: Case[]; after?: number }>('archive/v1/quarantine');
  if (cases.length === 0) return h('p', { class: 'faint' }, 'No images are in quarantine.');
  return [cases.map(quarantineCase), after && moreFollow()];
}
