import { DataSet } from '../../data-set/data-set.ts';
import { Tag } from '../../dictionary/tags.ts';
import { characterSetOf, UTF8 } from '../../text/character-set.ts';
import { generateUid } from '../../uids/uid.ts';
import { validate } from '../../xml/grammar.ts';
import { checkNamespace } from '../../xml/node.ts';
import { parseXml } from '../../xml/parse.ts';
import { checkCharacterSet } from '../../xml/read.ts';
import { type ReportKind, reportKindOf } from '../kinds.ts';
import { ReportError } from '../model.ts';
import { readReport } from '../read.ts';
import { REPORT_GRAMMAR } from './grammar.ts';
import { CONTENT } from './header-fields.ts';
import { readDocument, readFields, readHeader } from './read-header.ts';
import { TreeSource } from './read-items.ts';
import { REPORT_NAMESPACE } from './report-parts.ts';
import { Source } from './source.ts';

export interface ReadReportXmlOptions {
  validate?: boolean;
  checkNamespace?: boolean;
  templateEnvelope?: boolean;
  warn?(message: string): void;
}

/** What every report must have (PS3.3 annex A.35), for an XML that does not give it. */
function defaults({ keyObject }: ReportKind): DataSet {
  const now = new Date().toISOString().replace(/\D/g, '');
  const general = {
    CompletionFlag: 'PARTIAL',
    VerificationFlag: 'UNVERIFIED',
    PerformedProcedureCodeSequence: null,
  };
  return DataSet.of({
    ...{ PatientName: null, PatientID: null, PatientBirthDate: null, PatientSex: null },
    ...{ StudyDate: null, StudyTime: null, StudyID: null, AccessionNumber: null },
    ...{
      ReferringPhysicianName: null,
      Manufacturer: null,
      ReferencedPerformedProcedureStepSequence: null,
    },
    ...{
      StudyInstanceUID: generateUid(),
      SeriesInstanceUID: generateUid(),
      SOPInstanceUID: generateUid(),
    },
    ...{ Modality: keyObject ? 'KO' : 'SR', SeriesNumber: 1, InstanceNumber: 1 },
    ...{ ContentDate: now.slice(0, 8), ContentTime: now.slice(8, 14) },
    ...(keyObject ? {} : general),
  });
}

/** Applies the rules for content items, and says where in the XML one is broken. */
function checkTree(dataSet: DataSet, tree: TreeSource, warn: ReadReportXmlOptions['warn']): void {
  const located = (message: string) =>
    message.replace(
      /^content item ([\d.]+)/,
      (whole, position) => `line ${tree.lines.get(position)}, ${whole}`,
    );
  try {
    readReport(dataSet, { warn: (message) => warn?.(located(message)) });
  } catch (cause) {
    throw cause instanceof ReportError ? new ReportError(located(cause.message), { cause }) : cause;
  }
}

/** Reads DCMTK's SR XML, in any of its spellings, into the data set of a valid report. */
export function readReportXml(xml: Uint8Array, options: ReadReportXmlOptions = {}): DataSet {
  const root: Source = new Source(parseXml(xml));
  if (root.node.name !== 'report') root.fail('the root must be <report>');
  if (options.checkNamespace) checkNamespace(root.node, REPORT_NAMESPACE);
  if (options.validate) validate(root.node, REPORT_GRAMMAR);
  const sopClass = root.need('sopclass');
  const uid = sopClass.attribute('uid') ?? '';
  const kind = reportKindOf(uid) ?? sopClass.fail('its uid is not that of a structured report');
  const dataSet = defaults(kind).set(Tag.SOPClassUID, uid);
  const document = root.need('document');
  const tree = new TreeSource(options.templateEnvelope ?? false);
  readHeader(dataSet, root);
  readDocument(dataSet, document);
  readFields(dataSet, document.need('content'), CONTENT);
  tree.read(document.need('content'), dataSet);
  sopClass.skipText();
  root.finish();
  const characterSet = characterSetOf(dataSet.strings(Tag.SpecificCharacterSet));
  if (!characterSet.known)
    root.need('charset').fail(`it is no DICOM character set: use ${UTF8.term}`);
  checkCharacterSet(dataSet, root.node);
  if (
    dataSet.string(Tag.VerificationFlag) === 'VERIFIED' &&
    !dataSet.has(Tag.VerifyingObserverSequence)
  ) {
    document.need('verification').fail('a verified report needs an <observer>');
  }
  checkTree(dataSet, tree, options.warn);
  return dataSet;
}
