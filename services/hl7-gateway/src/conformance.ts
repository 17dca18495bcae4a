import { segmentDefinition } from '@gantry/hl7/dictionary';
import type { Hl7Sender, HospitalSiteSpec } from '@gantry/site';
import type { Attributes } from '@gantry/xml';
import { xmlDeclaration, xmlElement } from '@gantry/xml';
import { type MessageType, messageTypes } from './feed/message-types.ts';

function element(name: string, attributes: Attributes, children: string[] = []) {
  const indented = `\n${children.join('\n').replace(/^/gm, '  ')}\n`;
  return xmlElement(name, attributes, children.length > 0 ? indented : undefined);
}

function segment(notation: string): string {
  const name = notation.replace(/\W/g, '');
  const optional = notation.startsWith('[');
  return element('Segment', {
    Name: name,
    LongName: segmentDefinition(name)?.name,
    Usage: optional ? 'O' : 'R',
    Min: optional ? 0 : 1,
    Max: notation.includes('*') ? '*' : 1,
  });
}

function staticDefinition([type, definition]: [string, MessageType]): string {
  const [MsgType, EventType] = type.split('^');
  const attributes = {
    MsgType,
    EventType,
    MsgStructID: definition.structure,
    EventDesc: definition.description,
  };
  const answer = MsgType === 'MFN' ? 'MFK' : 'ACK';
  return element('HL7v2xStaticDef', { ...attributes, Role: 'Receiver' }, [
    `<ImpNote>Answered with ${answer}. In FHIR: ${definition.resources.join(', ')}.</ImpNote>`,
    ...`MSH ${definition.segments} [ZTC]`.split(' ').map(segment),
  ]);
}

/** MSH-3, MSH-4 and addresses are left out: they admit a sender, and this document is public. */
function senderInterface(sender: Hl7Sender): string {
  return element('Interface', {
    Sender: sender.name,
    MessagesPerSecond: sender.messagesPerSecond ?? 'unlimited',
    AckMode: sender.ackMode,
  });
}

/** The message profile, after HL7 v2.5.1 section 2.12, with each interface's rate budget. */
export function conformanceProfile({ hl7 }: HospitalSiteSpec): string {
  const others = element('Interface', {
    Sender: '*',
    MessagesPerSecond: 'unlimited',
    AckMode: 'AsRequested',
  });
  const profile = element(
    'HL7v2xConformanceProfile',
    { HL7Version: '2.5.1', ProfileType: 'Constrainable' },
    [
      element('MetaData', { Name: 'Gantry hl7-gateway', OrgName: 'Gantry' }),
      '<ImpNote>Versions 2.3 to 2.8.2 over MLLP. Other message types are journaled and acknowledged.</ImpNote>',
      element('Encodings', {}, ['<Encoding>ER7</Encoding>']),
      element('DynamicDef', { AccAck: 'NE', AppAck: 'AL', MsgAckMode: 'Immediate' }),
      ...Object.entries(messageTypes).map(staticDefinition),
      element('Interfaces', { xmlns: 'urn:gantry:messaging', MaxFrameMiB: hl7.maxFrameMiB }, [
        ...hl7.senders.map(senderInterface),
        ...(hl7.unknownSenders === 'Accept' ? [others] : []),
      ]),
    ],
  );
  return `${xmlDeclaration()}\n${profile}\n`;
}
