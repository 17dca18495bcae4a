import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { vrInfo } from '../../index.ts';
import { parseXml } from '../../xml/parse.ts';
import { readReport, renderReportHtml } from '../index.ts';
import { report, richReport, text } from '../testing/reports.ts';

const descendants = (node) => [node, ...node.children.flatMap(descendants)];
const outline = (page) =>
  descendants(parseXml(Buffer.from(page))).map(
    ({ name, attributes }) => `${name} ${[...attributes.keys()]}`,
  );

/** The rich report with this in every name, text, code and UID of a reference. */
function reportWith(value) {
  const dataSet = richReport();
  for (const [{ tag, vr }, owner] of [...dataSet.walk()]) {
    const isInstanceUid = tag === 0x00081155 || tag === 0x0040a124;
    if (vrInfo[vr].localized || isInstanceUid || vr === 'DS') owner.set(tag, `x${value}x`, 'UT');
  }
  return readReport(dataSet);
}

describe('a report as HTML', () => {
  const pieces = [
    '<',
    '>',
    '"',
    "'",
    '&',
    '<script>',
    '</title>',
    '-->',
    ']]>',
    '" onclick="',
    '\x1b',
    '\x01',
    'é',
  ];
  const hostile = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 3 });
  const options = fc.record({
    dialect: fc.constant('xhtml'),
    inline: fc.constantFrom('short', 'never', 'always'),
    tooltips: fc.boolean(),
    conceptCodes: fc.boolean(),
    unitCodes: fc.boolean(),
    patientTitle: fc.boolean(),
    linkTo: fc.constant(({ sopInstanceUid }) => `/instances/${sopInstanceUid}`),
  });

  it('has the same elements and attributes whatever the text of the report', () => {
    fc.assert(
      fc.property(hostile, options, (parts, chosen) => {
        const harmless = renderReportHtml(reportWith('a'), chosen);
        expect(outline(renderReportHtml(reportWith(parts.join('')), chosen))).toEqual(
          outline(harmless),
        );
      }),
      { numRuns: 30 },
    );
  });

  it.each(['html3', 'html4'])('escapes markup in %s', (dialect) => {
    const page = renderReportHtml(reportWith('<script>'), { dialect, inline: 'never' });
    expect(page).toContain('x&lt;script&gt;x');
    expect(page).not.toContain('<script');
  });

  it('keeps line breaks and text beyond Latin-1', () => {
    const page = renderReportHtml(readReport(report([text('所見', 'one\r\ntwo')])));
    expect(page).toContain('<b>所見:</b><br>\none<br>\ntwo');
  });

  it('links to no other page unless it is told where objects are', () => {
    expect(renderReportHtml(readReport(richReport()))).not.toMatch(/href="[^#]/);
  });
});
