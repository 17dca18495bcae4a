import { patientResourceId, sql } from '@gantry/runtime';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import { denial, encounter, fhirClient, observation, patient, ref } from './client.ts';

let site: TestSite;
const fhir = fhirClient(() => site);
const as = async (scope: string, claims = {}) => ({ token: await site.token(scope, claims) });
const statusOf = async (...request: Parameters<typeof fhir.send>) =>
  (await fhir.send(...request)).status;

beforeAll(async () => {
  site = await startSite();
});
afterAll(() => site.stop());

async function record(more = {}) {
  const subject = await fhir.put(patient(more));
  const visit = await fhir.put(encounter(subject));
  const result = await fhir.put(observation(subject, { encounter: ref(visit) }));
  return { subject, visit, result, id: subject.id, path: `Observation/${result.id}` };
}

describe('scopes', () => {
  it.each([
    ['user/Observation.read', 200, 200, 403],
    ['user/Observation.write', 403, 403, 200],
    ['system/*.r', 200, 403, 403],
    ['user/Observation.us', 403, 200, 200],
    ['user/Patient.cruds', 403, 403, 403],
    ['user/Observation.rs?category=laboratory', 403, 403, 403],
  ])('%s: read %i, search %i, update %i', async (scope, ...expected) => {
    const result = await fhir.put(observation(patient()));
    const [path, options] = [`Observation/${result.id}`, await as(scope)];
    expect([
      await statusOf('GET', path, undefined, options),
      await statusOf('GET', 'Observation', undefined, options),
      await statusOf('PUT', path, result, options),
    ]).toEqual(expected);
  });

  it('bound includes, chains and what a patch returns', async () => {
    const { id, result, path } = await record();
    const options = await as('user/Observation.rs');
    expect(await fhir.ids(`Observation?patient=${id}&_include=*`, options)).toEqual([result.id]);
    expect(await statusOf('GET', 'Observation?patient.name=TEST', undefined, options)).toBe(403);
    const amend = [{ op: 'replace', path: '/status', value: 'amended' }];
    const patched = await fhir.send('PATCH', path, amend, await as('user/Observation.u'));
    expect([patched.status, patched.text]).toEqual([200, '']);
  });
});

describe("a patient's token", () => {
  let me: Awaited<ReturnType<typeof record>>;
  let other: typeof me;
  let mine: { token: string };
  beforeAll(async () => {
    me = await record();
    other = await record({ name: [{ family: 'HIDDEN' }] });
    mine = await as('patient/*.*', { patient: me.id, subject: 'me' });
    // Links from one record into the other, which chains and includes must not follow.
    await fhir.put({
      ...me.result,
      hasMember: [ref(other.result)],
      performer: [ref(other.subject)],
    });
    await fhir.put({ ...other.result, hasMember: [ref(me.result)], performer: [ref(me.subject)] });
    const member = [me, other].map(({ subject }) => ({ entity: ref(subject) }));
    await fhir.put({
      resourceType: 'Group',
      id: 'both',
      type: 'person',
      membership: 'enumerated',
      member,
    });
  });

  it('finds its own record and no other, by every way in', async () => {
    const own = [me.id, me.visit.id, me.result.id];
    const found = async (query) => [...new Set(await fhir.ids(query, mine))].sort();
    expect(await found('Patient')).toEqual([me.id]);
    expect(await found('?_type=Patient,Encounter,Observation,Group')).toEqual(own.toSorted());
    expect(await found('_history?_type=Patient,Encounter,Observation,Group')).toEqual(
      own.toSorted(),
    );
    expect(await found('Observation?_include=*&_revinclude=Observation:has-member')).toEqual(
      own.toSorted(),
    );
    expect(
      await found('Patient?_revinclude=Observation:performer&_revinclude=Group:member'),
    ).toEqual([me.id]);
    expect(await found(`Observation?patient=${other.id}`)).toEqual([]);
    expect(await found(`Patient/${other.id}/Observation`)).toEqual([]);
    expect(await fhir.ids('Observation?performer:Patient.name=HIDDEN')).toEqual([me.result.id]);
    expect(await found('Observation?performer:Patient.name=HIDDEN')).toEqual([]);
    expect(await found('Patient?_has:Observation:performer:status=final')).toEqual([]);
    expect((await fhir.read('Observation?_summary=count', mine)).total).toBe(1);
  });

  it('cannot tell what belongs to another from what does not exist', async () => {
    const [theirs, nobodys] = await Promise.all(
      [other.id, 'nobody'].map((id) => fhir.get(`Patient/${id}`, mine)),
    );
    expect([theirs.status, theirs.text]).toEqual([403, nobodys.text]);
    const broken = patient({ id: 'nobody', gender: 'robot' });
    expect(await statusOf('PUT', 'Patient/nobody', broken, mine)).toBe(403);
  });

  it('is refused in each entry of a Bundle as it would be alone', async () => {
    const entry = [me, other].map(({ path }) => ({ request: { method: 'GET', url: path } }));
    const batch = await fhir.ok('POST', '', { resourceType: 'Bundle', type: 'batch', entry }, mine);
    expect(batch.entry.map(({ response }) => response.status)).toEqual(['200 OK', '403 Forbidden']);
    expect(
      await statusOf('POST', '', { resourceType: 'Bundle', type: 'transaction', entry }, mine),
    ).toBe(403);
  });

  it('writes only into its own record', async () => {
    const put = (resource) => statusOf('PUT', ref(resource).reference, resource, mine);
    expect(await put(observation(other.subject, { performer: [ref(me.subject)] }))).toBe(403);
    expect(await put({ ...other.result, subject: ref(me.subject) })).toBe(403);
    expect(await put({ ...me.result, subject: ref(other.subject) })).toBe(403);
    expect(await put({ resourceType: 'Organization', id: 'mine', name: 'x' })).toBe(403);
    expect(await statusOf('POST', 'Patient', patient(), mine)).toBe(403);
    const order = { resourceType: 'ServiceRequest', id: 'mine', status: 'active', intent: 'order' };
    expect(await put({ ...order, category: [{ text: 'Imaging' }], subject: ref(me.subject) })).toBe(
      403,
    );
    expect(await put(me.visit)).toBe(200);
  });

  it("does not see the versions that were filed under someone else's name", async () => {
    const misfiled = await fhir.put(encounter(other.subject));
    await fhir.put({ ...misfiled, subject: ref(me.subject) });
    const path = `Encounter/${misfiled.id}/_history`;
    expect(await fhir.all(path, mine)).toMatchObject([{ meta: { versionId: '2' } }]);
    expect(await statusOf('GET', `${path}/1`, undefined, mine)).toBe(403);
  });

  it('gets its audit trail with $everything, with no word of other patients', async () => {
    await fhir.read('Patient?name=TEST,HIDDEN', await as('user/*.read', { subject: 'dr-both' }));
    const events = await waitFor('the audit trail', async () => {
      const all = await fhir.all(`Patient/${me.id}/$everything?_count=5`, mine);
      const trail = all.filter(({ resourceType }) => resourceType === 'AuditEvent');
      return trail.some(({ agent }) => agent[0].who.display === 'dr-both') && trail;
    });
    expect(JSON.stringify(events)).not.toMatch(new RegExp(`HIDDEN|${other.id}|${other.result.id}`));
    expect(await statusOf('GET', `AuditEvent?patient=${other.id}`, undefined, mine)).toBe(403);
    expect(await statusOf('GET', '/v1/audit-events', undefined, mine)).toBe(403);
  });
});

describe('a denying Consent', () => {
  it('hides the record from staff, but not from the patient, until it is withdrawn', async () => {
    const { id, subject, result, path } = await record();
    const consent = await fhir.put(denial(subject));
    for (const denied of [
      path,
      `${path}/_history`,
      `${path}/_history/1`,
      `Patient/${id}/$everything`,
    ]) {
      expect(await statusOf('GET', denied), denied).toBe(403);
    }
    expect(await statusOf('PUT', path, result)).toBe(403);
    expect(await fhir.ids(`Observation?patient=${id}`)).toEqual([]);
    expect(await fhir.ids('Observation/_history')).not.toContain(result.id);
    expect(await fhir.ids(`Consent?patient=${id}&_include=Consent:patient`)).toEqual([consent.id]);
    await fhir.read(path, await as('patient/*.read', { patient: id }));

    await fhir.put({ ...consent, status: 'inactive' });
    await fhir.read(path);
  });

  const types = (code) => ({ resourceType: [{ system: 'http://hl7.org/fhir/fhir-types', code }] });
  const actor = (value) => ({ actor: [{ reference: { identifier: { value } } }] });
  const permit = (...provision) => ({ decision: 'permit', provision });
  it.each([
    ['of a past period', { period: { end: '2020-01-01' } }, 200],
    ['of a future period', { period: { start: '2090-01-01' } }, 200],
    ['of another type', permit(types('ImagingStudy')), 200],
    ['of this type', permit(types('Observation')), 403],
    ['of another user', permit(actor('dr-b')), 200],
    ['of this user', permit(actor('dr-a')), 403],
    ['of marketing', permit({ purpose: [{ code: 'HMARKT' }] }), 200],
    ['of a label that cannot be evaluated', permit({ securityLabel: [{ code: 'PSY' }] }), 403],
    ['with an exception for this user', { provision: [actor('dr-a')] }, 200],
    ['with an exception for another', { provision: [actor('dr-b')] }, 403],
    [
      'with an exception to the exception',
      { provision: [{ ...actor('dr-a'), provision: [types('Observation')] }] },
      403,
    ],
  ])('%s', async (_name, more, expected) => {
    const subject = patient();
    const result = await fhir.put(observation(subject));
    await fhir.put(denial(subject, more));
    const options = await as('user/*.read', { subject: 'dr-a' });
    expect(await statusOf('GET', `Observation/${result.id}`, undefined, options)).toBe(expected);
  });

  it('is overridden by breaking the glass, which needs its scope and a reason, and is audited', async () => {
    const { id, subject, path } = await record();
    await fhir.put(denial(subject));
    const attempt = async (scope: string, reason?: string) =>
      statusOf('GET', path, undefined, {
        ...(await as(scope, { subject: 'dr-night' })),
        headers: reason === undefined ? {} : { 'x-break-the-glass-reason': reason },
      });
    expect(await attempt('user/*.read btg')).toBe(403);
    expect(await attempt('user/*.read', 'Unconscious')).toBe(403);
    expect(await attempt('user/*.read btg', '')).toBe(400);
    expect(await attempt('user/*.read btg', 'Unconscious')).toBe(200);

    const trail = (query) =>
      fhir.eventually(`AuditEvent?patient=${id}&${query}`, ({ entry }) => entry);
    expect((await trail('code=break-the-glass')).entry).toMatchObject([
      {
        resource: {
          agent: [{ who: { display: 'dr-night' } }],
          outcome: { detail: [{ text: 'Unconscious' }] },
        },
      },
    ]);
    await trail('outcome=4&agent=dr-night');
  });

  it("reaches the archive under the id that the patient's identity derives", async () => {
    const subject = await fhir.put(patient({ identifier: [{ value: 'D1' }] }));
    const { id } = await fhir.put(denial(subject));
    const inArchive = () =>
      site.database('storescp').query(sql`SELECT * FROM consents WHERE id = ${id}`);
    expect(await waitFor('the Consent', async () => (await inArchive())[0])).toMatchObject({
      patient_id: patientResourceId({ issuer: '', id: 'D1' }),
      denies_imaging: true,
    });
    await fhir.ok('DELETE', `Consent/${id}`);
    await waitFor('its withdrawal', async () => !(await inArchive())[0].denies_imaging);
  });

  it('is refused when it names no Patient of this server', async () => {
    const consent = denial(patient(), { subject: { display: 'TEST ALPHA' } });
    expect(await statusOf('POST', 'Consent', consent)).toBe(422);
  });
});

describe('the portal', () => {
  it("lists the token's own record, page by page", async () => {
    const { id, subject, visit, result } = await record();
    const later = await fhir.put(observation(subject));
    const mine = await as('patient/*.read user/*.read', { patient: id });
    expect((await fhir.read('/portal/v1/me', mine)).id).toBe(id);
    expect(await fhir.ids('/portal/v1/me/encounters', mine)).toEqual([visit.id]);
    expect(await fhir.ids('/portal/v1/me/observations?limit=1', mine)).toEqual([
      later.id,
      result.id,
    ]);
    expect(await fhir.ids('/portal/v1/me/medications', mine)).toEqual([]);
    expect(await statusOf('GET', '/portal/v1/me/encounters')).toBe(403);
  });

  it('records a Consent that takes effect, and withdraws it', async () => {
    const { id, path } = await record();
    const headers = { 'content-type': 'application/json' };
    const mine = { ...(await as('patient/Consent.cruds', { patient: id })), headers };
    const theirs = { ...(await as('patient/*.*', { patient: 'someone' })), headers };
    const consents = '/portal/v1/me/consents';
    const consent = await fhir.ok('POST', consents, { status: 'active', decision: 'deny' }, mine);
    expect(await statusOf('GET', path)).toBe(403);
    expect(await statusOf('POST', consents, consent, theirs)).toBe(403);

    const url = `${consents}/${consent.id}`;
    expect(await statusOf('PATCH', url, { status: 'inactive' }, theirs)).toBe(403);
    expect(await statusOf('PATCH', url, { decision: 'permit' }, mine)).toBe(422);
    expect((await fhir.ok('PATCH', url, { status: 'inactive' }, mine)).status).toBe('inactive');
    await fhir.read(path);
  });
});

describe('/v1', () => {
  it('lists programmes and the charges of an encounter', async () => {
    expect((await fhir.read('/v1/')).links.programmes).toBe(`${site.endpoints.http}/v1/programmes`);
    expect((await fhir.read('/v1/programmes')).items).toEqual([
      await fhir.read('/v1/programmes/test'),
    ]);
    const { subject, visit } = await record();
    const charge = {
      resourceType: 'ChargeItem',
      status: 'billable',
      subject: ref(subject),
      encounter: ref(visit),
    };
    for (const code of ['71020', '70450'])
      await fhir.create({ ...charge, code: { coding: [{ code }] } });
    const first = await fhir.read(`/v1/charge-records?encounter=${visit.id}&limit=1`);
    expect(first.items).toMatchObject([{ code: '71020', patientId: subject.id }]);
    expect(await fhir.read(first.next)).toEqual({
      items: [expect.objectContaining({ code: '70450' })],
    });
  });

  it('finds the audit event of a request, with its trace', async () => {
    const { id, path } = await record();
    const traceId = '4bf92f3577b34da6a3ce929d0e0e4736';
    await fhir.read(path, { headers: { traceparent: `00-${traceId}-00f067aa0ba902b7-01` } });
    const { entry } = await fhir.eventually(
      `AuditEvent?trace=${traceId}`,
      (bundle) => bundle.entry,
    );
    const event = entry[0].resource;
    expect(event).toMatchObject({ action: 'R', patient: { reference: `Patient/${id}` } });
    expect(await fhir.read(`/v1/audit-events/${event.id}`)).toEqual(event);
    const between = async (from, to) =>
      (await fhir.read(`/v1/audit-events?patient=${id}&from=${from}&to=${to}`)).items;
    expect(await between(event.recorded, event.recorded)).toContainEqual(event);
    expect(await between('2001', '2002')).toEqual([]);
  });
});
