import { describe, expect, test } from 'vitest';
import { message, segment } from '../../testing/messages.ts';
import { hospital, jane, line, orm, oru, richard } from '../../testing/people.ts';

async function reportsAfter(...texts: string[]) {
  const feed = hospital();
  await feed.sendAll(...texts);
  return feed.resources('DiagnosticReport');
}

describe('versions', () => {
  const version = (status: string, time: string, text: string) =>
    oru(jane(), { 3: 'F4', 22: time && `20260301${time}`, 25: status }, line(text, status));

  test.each([
    ['a final one', version('F', '1100', 'Bleed.'), version('P', '1000', 'No bleed.'), 'final'],
    [
      'a final one without times',
      version('F', '', 'Bleed.'),
      version('P', '', 'No bleed.'),
      'final',
    ],
    [
      'a correction without times',
      version('C', '', 'Bleed.'),
      version('F', '', 'No bleed.'),
      'corrected',
    ],
    [
      'a later correction',
      version('C', '1200', 'Bleed.'),
      version('C', '1100', 'No bleed.'),
      'corrected',
    ],
  ])('%s is current, whichever comes first', async (_kind, current, outdated, status) => {
    const feed = hospital();
    await feed.send(current);
    expect((await feed.send(outdated)).warnings.join()).toMatch(/already \(OBR-2[25]\)/);
    expect(feed.resources('Observation')).toMatchObject([{ status, valueString: 'Bleed.' }]);
    for (const reports of [
      feed.resources('DiagnosticReport'),
      await reportsAfter(outdated, current),
    ]) {
      expect(reports).toMatchObject([{ status, conclusion: 'Bleed.' }]);
    }
  });

  test.each([
    [{ 2: 'P7' }, { 2: 'P7', 3: 'F7' }],
    [{ 2: 'P7', 3: 'F7' }, { 2: 'P7' }],
    [{ 3: 'F7^RIS' }, { 3: 'F7' }],
    [{ 3: 'F7' }, { 3: 'F7^RIS' }],
    [{ 3: 'F7', 18: 'A7' }, { 18: 'A7' }],
  ])('a report with %j is amended by a correction with %j', async (first, second) => {
    const reports = await reportsAfter(
      oru(jane(), first, line('Normal.')),
      oru(jane(), { ...second, 25: 'C' }, line('Fracture.', 'C')),
    );
    expect(reports).toMatchObject([{ status: 'corrected', conclusion: 'Fracture.' }]);
  });

  test('two that share no number become one when their order comes', async () => {
    const early = [
      oru(jane(), { 2: 'P7' }, line('Normal.')),
      oru(jane(), { 3: 'F7', 25: 'C' }, line('Fracture.')),
    ];
    const late = oru(jane(), { 2: 'P7', 25: 'C' }, line('Two fractures.'));
    expect(await reportsAfter(...early, orm(jane(), 'NW|P7|F7'), late)).toMatchObject([
      { status: 'entered-in-error' },
      { status: 'corrected', conclusion: 'Two fractures.' },
    ]);
  });

  test('different tests under one number are separate reports', async () => {
    const reports = await reportsAfter(
      oru(jane(), { 2: 'P7' }, line('Head.')),
      oru(jane(), { 2: 'P7', 4: 'CTCHEST^CT chest^L' }, line('Chest.')),
    );
    expect(reports.map(({ conclusion }) => conclusion)).toEqual(['Head.', 'Chest.']);
  });
});

describe('contents', () => {
  const report = (...lines: string[]) => oru(jane(), { 3: 'F1' }, ...lines);
  const first = report(line('Normal.', 'F', '1'), line('Mass.', 'F', '2'));

  test.each([
    [[line('Normal.', 'F', '1'), line('Mass.', 'W', '2')], 'Normal.'],
    [[line('', 'D', '2')], 'Normal.'],
    [[line('Normal.', 'D', '1'), line('Mass.', 'W', '2')], undefined],
  ])('withdrawn lines leave the conclusion: %j', async (lines, conclusion) => {
    expect((await reportsAfter(first, report(...lines)))[0].conclusion).toBe(conclusion);
  });

  test('ADD continues a line, with its further fields', async () => {
    const feed = hospital();
    await feed.send(report('OBX|1|TX|IMP||Pneumothorax is', 'ADD| not', 'ADD| seen.||||||C'));
    expect(feed.resource('DiagnosticReport').conclusion).toBe('Pneumothorax is not seen.');
    expect(feed.resource('Observation').status).toBe('corrected');
  });

  test('two whole files are two attachments, and the pieces of one are one', async () => {
    const pdf = (text: string) => Buffer.from(`%PDF-1.4\n${text}\n%%EOF\n`).toString('base64');
    const piece = (data: string) => `OBX|1|ED|DOC||^AP^PDF^Base64^${data}`;
    const [a, b] = [pdf('the first document'), pdf('the second document')];
    const [{ presentedForm }] = await reportsAfter(
      report(piece(a), piece(b.slice(0, 16)), piece(b.slice(16))),
    );
    expect(presentedForm.map(({ data }) => data)).toEqual([a, b]);
  });
});

describe("another patient's study", () => {
  const hers = orm(jane(), 'NW|O6', { 18: 'A6' }, 'ZDS|2.25.6');

  test.each([
    ['ZDS', oru(richard(), { 3: 'F9' }, line('His.'), 'ZDS|2.25.6')],
    ['an OBX', oru(richard(), { 3: 'F9' }, line('His.'), 'OBX|2|ST|113014^Study^DCM||2.25.6')],
    ["its order's number", oru(richard(), { 3: 'F9', 2: 'O6' }, line('His.'))],
    ['its accession number', oru(richard(), { 3: 'F9', 18: 'A6' }, line('His.'))],
  ])('is not linked when %s names it, before or after the order', async (_how, his) => {
    const feed = hospital();
    await feed.send(hers);
    expect((await feed.send(his)).warnings.join()).toMatch(/another patient's study/);
    for (const [report] of [feed.resources('DiagnosticReport'), await reportsAfter(his, hers)]) {
      expect(report).toMatchObject({
        conclusion: 'His.',
        meta: { tag: [{ code: 'other-patients-order' }] },
      });
      expect([report.study, report.basedOn, report.identifier.map(({ value }) => value)]).toEqual([
        undefined,
        undefined,
        expect.not.arrayContaining(['A6']),
      ]);
    }
  });
});

describe('documents', () => {
  const mdm = (trigger: string, fields: object, text?: string) =>
    message(`MDM^${trigger}`, [
      jane(),
      segment('TXA', { 1: '1', 2: 'DI', 12: 'D1', 14: 'O1', 17: 'AU', ...fields }),
      ...(text ? [line(text)] : []),
    ]);

  test('T02 is the report of the order in TXA-14, and its edits are versions', async () => {
    const feed = hospital();
    const now = () =>
      feed.resources('DiagnosticReport').map(({ status, conclusion }) => [status, conclusion]);
    await feed.sendAll(orm(jane(), 'NW|O1'), mdm('T02', { 17: 'PA', 7: '202603010900' }, 'Draft.'));
    expect(feed.resource('DiagnosticReport')).toMatchObject({
      status: 'preliminary',
      basedOn: [{}],
      study: [{}],
    });
    await feed.sendAll(mdm('T08', { 17: 'PA', 8: '202603011000' }, 'Normal.'), mdm('T03', {}));
    expect(now()).toEqual([['final', 'Normal.']]);
    expect(feed.items()).toMatchObject([{ status: 'COMPLETED' }]);
    await feed.send(mdm('T08', { 17: 'PA', 8: '202603010930' }, 'Late draft.'));
    await feed.send(mdm('T10', { 12: 'D2', 13: 'D1', 7: '202603011100' }, 'Fracture.'));
    expect(now()).toEqual([['corrected', 'Fracture.']]);
    await feed.send(mdm('T06', { 12: 'D3', 13: 'D2' }, 'Discussed with the ward.'));
    expect(now()).toEqual([
      ['appended', expect.stringMatching(/^Fracture\.\s+.*Discussed with the ward\.$/s)],
    ]);
    await feed.send(mdm('T11', { 12: 'D2' }));
    expect(now()).toMatchObject([['cancelled', expect.anything()]]);
  });

  test('two documents are two reports, and one without a number is refused', async () => {
    expect(
      await reportsAfter(mdm('T02', { 14: '' }, 'One.'), mdm('T02', { 12: 'D2', 14: '' }, 'Two.')),
    ).toHaveLength(2);
    expect(await hospital().fault(mdm('T02', { 12: '' }, 'One.'))).toMatch(/^101 TXA-12 is empty/);
  });
});
