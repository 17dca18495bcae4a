import { TransferSyntax } from '@gantry/dicom';
import { VERIFICATION } from '@gantry/dimse';
import {
  defineTool,
  flag,
  integer,
  option,
  reasonOf,
  refused,
  ToolError,
  under,
} from '../framework/index.ts';
import { associate, describeFailure, finish, peerAddress } from '../network/peer.ts';
import { peerDefaults, peerOptions, peerParameters } from '../network/peer-options.ts';
import { failureText, statusText } from '../network/status-text.ts';
import { tlsDefaults, tlsOptions } from '../network/tls-options.ts';

const ASSOCIATION_ABORTED = 70;
const SYNTAXES = [
  ...new Set([
    TransferSyntax.ImplicitVRLittleEndian,
    TransferSyntax.ExplicitVRLittleEndian,
    TransferSyntax.ExplicitVRBigEndian,
    ...Object.values(TransferSyntax),
  ]),
];
const OFFLINE = 'use `openssl verify`';

const defaults = () => ({
  peer: peerDefaults('ECHOSCU'),
  tls: tlsDefaults(),
  syntaxes: 1,
  contexts: 1,
  repeat: 1,
  abort: false,
});

export const run = defineTool<ReturnType<typeof defaults>>({
  name: 'echoscu',
  summary: 'Checks with a C-ECHO that a DICOM peer answers.',
  parameters: peerParameters,
  defaults,
  groups: [
    {
      title: 'Testing a peer',
      options: [
        option('-pts --propose-ts N', 'propose N transfer syntaxes', (settings, text) => {
          settings.syntaxes = integer(text, 1, SYNTAXES.length);
        }),
        option('-ppc --propose-pc N', 'propose N presentation contexts', (settings, text) => {
          settings.contexts = integer(text, 1, 128);
        }),
        option('--repeat N', 'send N requests', (settings, text) => {
          settings.repeat = integer(text, 1);
        }),
        flag('--abort', 'end with an abort, not a release', { abort: true }),
        refused('+vc --verify-cert FILE', OFFLINE),
        refused('+rc --is-root-cert FILE', OFFLINE),
      ],
    },
    under('peer', peerOptions),
    under('tls', tlsOptions),
  ],
  async main(settings, parameters, context) {
    const { log } = context;
    const address = await peerAddress(settings, parameters, context);
    const proposal = {
      abstractSyntax: VERIFICATION,
      transferSyntaxes: SYNTAXES.slice(0, settings.syntaxes),
    };
    const contexts = Array.from({ length: settings.contexts }, () => proposal);
    const association = await associate(address, contexts, log).catch((error) => {
      log.fatal(describeFailure(error));
    });
    if (!association) return 1;
    if (association.terms.contexts.length === 0) {
      association.abort();
      throw new ToolError('No Acceptable Presentation Contexts');
    }
    for (let sent = 1; sent <= settings.repeat; sent++) {
      log.info(`Sending Echo Request (MsgID ${sent})`);
      const response = await association.echo().catch((error) => {
        throw new ToolError(`Echo Failed: ${reasonOf(error)}`, ASSOCIATION_ABORTED);
      });
      log.info(`Received Echo Response (${statusText(response.status)})`);
      const failure = failureText(response);
      if (failure) log.warn(failure);
    }
    return (await finish(association, settings.abort, log)) ? 0 : 1;
  },
});
