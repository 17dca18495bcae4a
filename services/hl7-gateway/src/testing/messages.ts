type Fields = Record<number, string>;

/** A segment from raw fields by number. */
export function segment(name: string, fields: Fields = {}): string {
  const parts = [name];
  for (const [number, value] of Object.entries(fields)) {
    parts[Number(number) - (name === 'MSH' ? 1 : 0)] = value;
  }
  return Array.from(parts, (part) => part ?? '').join('|');
}

let serial = 0;
export const unique = (prefix: string) => `${prefix}${++serial}`;

export function message(type: string, segments: string[], header: Fields = {}): string {
  const defaults = {
    2: '^~\\&',
    3: 'RIS',
    4: 'GENERAL',
    5: 'GANTRY',
    6: 'PACS',
    7: '20260301080000',
  };
  const msh = segment('MSH', {
    ...defaults,
    9: type,
    10: unique('M'),
    11: 'P',
    12: '2.5.1',
    ...header,
  });
  return `${[msh, ...segments].join('\r')}\r`;
}

export const pid = (id = 'P1', fields: Fields = {}) =>
  segment('PID', { 3: id, 5: 'TEST^ALPHA', ...fields });

export const adt = (trigger: string, ...segments: string[]) => message(`ADT^${trigger}`, segments);

export interface OrderParts {
  msh?: Fields;
  pid?: Fields;
  orc?: Fields;
  obr?: Fields;
  /** Segments between PID and ORC. */
  before?: string[];
  after?: string[];
}

/** A CT order O1 for patient P1. */
export function order({
  msh,
  orc,
  obr,
  before = [],
  after = [],
  ...parts
}: OrderParts = {}): string {
  const request = segment('OBR', { 1: '1', 4: 'CTHEAD^CT head^L', 24: 'CT', ...obr });
  const control = segment('ORC', { 1: 'NW', 2: 'O1', ...orc });
  return message('ORM^O01', [pid('P1', parts.pid), ...before, control, request, ...after], msh);
}

/** An order that shares nothing with any other. */
export const freshOrder = (msh: Fields = {}, fields: Fields = {}) =>
  order({ msh, pid: { 3: unique('P'), ...fields }, orc: { 2: unique('O') } });
