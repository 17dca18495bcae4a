import { patientResourceId } from '@gantry/identity';
import { StepStatus } from '@gantry/proto';
import { byKeyword, testFeed } from './feed.ts';
import { message, segment } from './messages.ts';

const statusNames = Object.fromEntries(
  Object.entries(StepStatus).map(([name, value]) => [value, name]),
);

export const JANE = { 5: 'DOE^JANE', 7: '19800101', 8: 'F' };
export const RICHARD = { 5: 'ROE^RICHARD', 7: '19550505', 8: 'M' };

export const jane = (id = '1', fields = {}) => segment('PID', { 3: id, ...JANE, ...fields });
export const richard = (id = '2', fields = {}) => segment('PID', { 3: id, ...RICHARD, ...fields });

export const patientRef = (id: string, issuer = 'GEN') => ({
  reference: `Patient/${patientResourceId({ id, issuer })}`,
});

/** A CT order with one ORC and one OBR. */
export function orm(pid: string, orc: string, obr = {}, ...more: string[]) {
  const request = segment('OBR', { 4: 'CTHEAD^CT head^L', 24: 'CT', ...obr });
  const [before, after] = [true, false].map((early) =>
    more.filter((one) => /^(PV1|AL1)/.test(one) === early),
  );
  return message('ORM^O01', [pid, ...before, `ORC|${orc}`, request, ...after]);
}

export const oru = (pid: string, obr = {}, ...more: string[]) =>
  message('ORU^R01', [pid, segment('OBR', { 4: 'CTHEAD^CT head^L', 25: 'F', ...obr }), ...more]);

export const line = (text: string, status = 'F', subId = '') =>
  `OBX|1|TX|IMP|${subId}|${text}||||||${status}`;

/** The same message from another application or facility. */
export const from = (text: string, application: string, facility = 'GENERAL') =>
  text.replace('|RIS|GENERAL|', `|${application}|${facility}|`);

/** A feed of a site whose issuer is GEN, and what it has told the worklist. */
export function hospital(spec = {}, sender?: object) {
  const feed = testFeed({ issuerOfPatientId: 'GEN', ...spec }, sender);
  const items = () =>
    feed.orders().flatMap(({ patient, steps }) =>
      steps.map((step) => ({
        ...byKeyword(step.attributes),
        ...byKeyword(step.stepAttributes),
        ...{ accession: step.accessionNumber, status: statusNames[step.status] },
        who: `${patient.identity.id} ${patient.identity.issuer} ${patient.name}`,
      })),
    );
  const active = () => feed.resources('Patient').filter((one) => one.active);
  return { ...feed, items, active };
}
