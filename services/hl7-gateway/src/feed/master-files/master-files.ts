import {
  ErrorCode,
  formatSegment,
  formatTimestamp,
  type Group,
  isAckWanted,
  type Message,
} from '@gantry/hl7';
import { resourceId } from '@gantry/runtime';
import { fault, firstField, missingSegment, type Reading } from '../../reading/reading.ts';
import type { Entry, FeedResource, ResourceType } from '../../records/entry.ts';
import { lookUp } from '../../values/patch.ts';
import type { Effect } from '../effect.ts';
import type { MasterRecord } from './definitions.ts';

/** HL7 table 0180: whether the record is in use afterwards. */
const recordEvents: Record<string, { active: boolean | undefined }> = {
  MAD: { active: true },
  MAC: { active: true },
  MUP: { active: undefined },
  MDC: { active: false },
  MDL: { active: false },
};

function readRecord(group: Group): MasterRecord {
  const event = lookUp(recordEvents, group.get('MFE-1'));
  if (!event)
    throw fault(ErrorCode.TableValue, group.field('MFE-1'), 'must be MAD, MUP, MDL, MDC or MAC');
  const id = firstField(group, 'MFE-4', 'STF-1', 'CDM-1', 'OM1-2')?.get();
  if (!id)
    throw fault(ErrorCode.RequiredField, group.field('MFE-4'), 'is empty: it names the record');
  return { group, id, active: event.active };
}

type Build = (entry: Entry, record: MasterRecord, reading: Reading) => FeedResource;

/** Reads the MFN messages of one kind of master file. */
export function masterFile(type: ResourceType, build: Build) {
  return (reading: Reading): Effect[] => {
    const { message } = reading;
    const all = message.split(({ name }) => name === 'MFE').groups.map(readRecord);
    if (all.length === 0) throw missingSegment('MFE', 'it names the record');
    // Each system numbers its own records.
    const system = [message.get('MSH-3'), message.get('MSH-4')];
    const owner = resourceId('MasterFile', ...system, message.trigger, message.get('MFI-1'));
    const keyed = new Map(
      all.map((record) => [record, `${type}/${resourceId(type, ...system, record.id)}`]),
    );
    const keys = [...keyed.values()];
    const effect: Effect = {
      keys,
      async apply(records) {
        const replaced = message.get('MFI-3') === 'REP' ? await records.ownedBy(owner) : [];
        const listed = new Set(keys);
        const retirement = { group: message.with([]), id: '', active: false };
        for (const entry of replaced.filter(({ key }) => !listed.has(key))) {
          records.put({ ...entry, resource: build(entry, retirement, reading) });
        }
        for (const [record, key] of keyed) {
          records.put({
            key,
            owner,
            resource: build(records.peek(key) ?? { key }, record, reading),
          });
        }
      },
    };
    return [effect];
  };
}

/** The MFI and MFA segments of an MFK. A message is applied whole or not at all. */
export function masterFileAnswer(message: Message, success: boolean): string {
  const mfi = message.segment('MFI');
  const wanted = isAckWanted(message.get('MFI-6') || 'AL', success);
  const answers = (wanted ? message.all('MFE') : []).map((mfe) =>
    formatSegment(
      'MFA',
      {
        1: mfe.field(1),
        2: mfe.field(2),
        3: formatTimestamp(new Date()),
        4: success ? 'S' : 'U',
        5: mfe.field(4),
        6: mfe.field(5),
      },
      message.delimiters,
    ),
  );
  return [mfi ? `${mfi.raw}\r` : '', ...answers].join('');
}
