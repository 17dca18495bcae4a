export interface Command {
  summary: string;
  load(): Promise<{ run(args: string[]): Promise<number> }>;
}

/** Each command is loaded only when it is called. */
export const commands: Record<string, Command> = {
  up: { summary: 'run a whole site on this machine', load: () => import('./site/up.ts') },
  serve: { summary: 'run one service, or the operator', load: () => import('./site/serve.ts') },
  token: { summary: 'print a bearer token', load: () => import('./site/token.ts') },
  hl7: { summary: 'send or explain HL7 v2 messages', load: () => import('./hl7/command.ts') },
  audit: { summary: 'verify the audit trail', load: () => import('./site/audit.ts') },
  archive: {
    summary: 'correct, delete, verify, pull or send images',
    load: () => import('./archive/main.ts'),
  },
  deidentify: { summary: 'de-identify DICOM files', load: () => import('./archive/deidentify.ts') },
  check: {
    summary: "try a site's database, Kafka, blob store and issuer",
    load: () => import('./site/check.ts'),
  },
  republish: {
    summary: "publish each service's state again",
    load: () => import('./site/republish.ts'),
  },
  reconcile: { summary: "compare the services' copies", load: () => import('./site/reconcile.ts') },
  dcmsign: { summary: 'sign and verify files', load: () => import('./tools/dcmsign/main.ts') },
  dcmcrle: { summary: 'compress an image with RLE', load: () => import('./tools/dcmcrle/main.ts') },
  dcmdrle: { summary: 'decompress an RLE image', load: () => import('./tools/dcmdrle/main.ts') },
  dcmdump: {
    summary: 'print the elements of DICOM files',
    load: () => import('./tools/dcmdump/main.ts'),
  },
  dcmconv: {
    summary: 'change how a DICOM file is encoded',
    load: () => import('./tools/dcmconv/main.ts'),
  },
  dsrdump: { summary: 'print structured reports', load: () => import('./tools/dsrdump/main.ts') },
  dsr2html: {
    summary: 'render a structured report as a web page',
    load: () => import('./tools/dsr2html/main.ts'),
  },
  dcm2xml: { summary: 'write a DICOM file as XML', load: () => import('./tools/dcm2xml/main.ts') },
  xml2dcm: { summary: 'make a DICOM file from XML', load: () => import('./tools/xml2dcm/main.ts') },
  dcmgpdir: { summary: 'make a DICOMDIR', load: () => import('./tools/dcmgpdir/main.ts') },
  img2dcm: {
    summary: 'make a DICOM image from JPEG, BMP or PNG',
    load: () => import('./tools/img2dcm/main.ts'),
  },
  worklist: { summary: 'import worklist files', load: () => import('./worklist/main.ts') },
  wlmscpfs: { summary: 'serve worklist files', load: () => import('./tools/wlmscpfs/main.ts') },
  echoscu: { summary: 'check a DICOM peer', load: () => import('./tools/echoscu/main.ts') },
  findscu: { summary: 'query a DICOM peer', load: () => import('./tools/findscu/main.ts') },
  dcmsend: { summary: 'send files to a DICOM peer', load: () => import('./tools/dcmsend/main.ts') },
  dsr2xml: {
    summary: 'write a structured report as XML',
    load: () => import('./tools/dsr2xml/main.ts'),
  },
  xml2dsr: {
    summary: 'make a structured report from XML',
    load: () => import('./tools/xml2dsr/main.ts'),
  },
};
