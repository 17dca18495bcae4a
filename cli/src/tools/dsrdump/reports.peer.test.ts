import { readDicom, SopClass, Tag } from '@gantry/dicom';
import { describe, expect, it } from 'vitest';
import {
  faultyItems,
  item,
  report,
  richReport,
  text,
} from '../../../../packages/dicom/src/sr/testing/reports.ts';
import { run as dsr2html } from '../dsr2html/main.ts';
import { run as dsr2xml } from '../dsr2xml/main.ts';
import {
  both,
  elementsOf,
  insideOk,
  outsideOk,
  sampleFiles,
  scratch,
  words,
} from '../testing/dcmtk.ts';
import { run as xml2dsr } from '../xml2dsr/main.ts';
import { run as dsrdump } from './main.ts';

const samples = await sampleFiles();
const { path, put } = scratch();
const rich = put('rich.dcm', richReport());
const reports = [rich, samples.named('test-SR.dcm')];
const withFaults = ['reportsi.dcm', 'reportsi_with_empty_number_tags.dcm'].map(samples.named);
const tools = { dsrdump, dsr2html, dsr2xml };

async function expectSame(name, args, code = 0) {
  const namesNoProgram = (line) => !/name="generator"|generated from|Rendered by/.test(line);
  const [ours, theirs] = await both(name, tools[name], args, namesNoProgram);
  expect(ours).toEqual(theirs);
  expect(ours.code).toBe(code);
}

describe('dsrdump prints what DCMTK prints', () => {
  it.each(['', '+Pn +Pl +Pu +Pc +Pt +Pe +Ps', '+Psu -Ph +U8 +Pi', '+C +Pf +Pt +Pn'])(
    'with "%s"',
    (options) => expectSame('dsrdump', ['-Ee', ...words(options), ...reports, ...withFaults]),
  );

  it('for every SOP class that it knows, and refuses the same items in each', async () => {
    const classes = Object.values(SopClass).filter((uid) =>
      /\.1\.1\.(78\.6|79\.1|88\.(11|22|33|34|40|50|59|6[5789]|7[0-5]))$/.test(uid),
    );
    const children = richReport()
      .items(Tag.ContentSequence)
      .slice(0, 20)
      .map((child) => child.clone());
    for (const child of children) child.delete(Tag.ContentSequence);
    const files = classes.flatMap((uid) => {
      const header = { SOPClassUID: uid, SpecificCharacterSet: 'ISO_IR 100' };
      return children.map((child, index) => put(`${uid}-${index}`, report([child], header)));
    });
    const [ours, theirs] = await both('dsrdump', dsrdump, ['-q', '+Pf', ...files]);
    expect(classes).toHaveLength(19);
    expect(ours).toEqual(theirs);
  });

  const faulty = Object.entries(faultyItems).map(([name, [one, passing]]) => [
    put(name, report([one, text('After', 'a')])),
    passing,
  ]);

  it.each(['-q', '-Er', '-Ev', '-Ec', '-Ee', '-Dv'])('for faulty items with %s', (option) => {
    const failures = faulty.filter(([, passing]) => !passing.includes(option)).length;
    return expectSame('dsrdump', [option, '+Pf', ...faulty.map(([file]) => file)], failures);
  });

  it('for images of every class and their presentation states', () => {
    const uids = Object.entries(SopClass).filter(
      ([name]) =>
        /^(CT|MR|Ultrasound|Digital|Enhanced|Secondary|Segmentation|VL).*Storage/.test(name) &&
        /Image|Segm/.test(name) &&
        !/RT/.test(name),
    );
    const state = (number) => [
      {
        ReferencedSOPClassUID: `1.2.840.10008.5.1.4.1.1.11.${(number % 11) + 1}`,
        ReferencedSOPInstanceUID: '1.3',
      },
    ];
    const images = uids.map(([, uid], index) =>
      item('IMAGE', 'Image', {
        ReferencedSOPSequence: [
          {
            ReferencedSOPClassUID: uid,
            ReferencedSOPInstanceUID: '1.2',
            ReferencedSOPSequence: state(index),
          },
        ],
      }),
    );
    return expectSame('dsrdump', [put('images', report(images))]);
  });
});

describe('dsr2html writes the page that DCMTK writes', () => {
  const css = put('style.css', 'p { margin: 0 }\n');

  it.each([
    '',
    '+H3 +Hd',
    '+X1 +Rd +Sf CSS',
    '+Sr a.css +Dp -Ri',
    '+Ra +Rt +U8',
    '+Ci +Cu +Cm',
    '+Ct -Dh',
    '+Cu',
  ])('with "%s"', async (options) => {
    for (const file of reports)
      await expectSame('dsr2html', [...words(options.replace('CSS', css)), file]);
  });

  it('with the codes of concept names', () => expectSame('dsr2html', ['+Cc', rich]));

  it('and fails as it does', () => expectSame('dsr2html', [samples.named('CT_small.dcm')], 3));
});

describe('SR XML', () => {
  it.each(['', '+Ea +Wt +Wi', '+Wt +Ee +Xn', '+We +Wt', '+Xs +Xn', '+Ec +We +Ev'])(
    'is what DCMTK writes with "%s"',
    async (options) => {
      for (const file of [...reports, withFaults[0]])
        await expectSame('dsr2xml', ['-Ee', ...words(options), file]);
    },
  );

  it.each([
    ['+Xn', '+Vs +Vn'],
    ['+Ea', ''],
    ['+Ee', '+Ee'],
  ])('with %s gives each program the report back', async (writing, reading) => {
    const xml = path('report.xml');
    outsideOk('dsr2xml', ['+Wt', writing, rich, xml]);
    await insideOk(xml2dsr, [...words(reading), xml, path('ours')]);
    await insideOk(dsr2xml, ['+Wt', writing, rich, xml]);
    outsideOk('xml2dsr', [...words(reading), xml, path('theirs')]);
    expect(elementsOf(path('ours'))).toEqual(elementsOf(rich));
    expect(elementsOf(path('theirs'))).toEqual(elementsOf(rich));
  });

  it('gets new UIDs on request', async () => {
    await insideOk(dsr2xml, [rich, path('report.xml')]);
    const { dataSet } = readDicom(await insideOk(xml2dsr, ['+Ug', '+Uo', path('report.xml'), '-']));
    for (const tag of [Tag.StudyInstanceUID, Tag.SeriesInstanceUID, Tag.SOPInstanceUID])
      expect(dataSet.string(tag)).toMatch(/^2\.25\./);
  });
});
