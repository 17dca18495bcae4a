import { DataSet, describeTag, lookupTag, parseTag, type Vr } from '@gantry/dicom';
import { reasonOf, UsageError } from './errors.ts';

const STEP = /^(\([^)]*\)|[^.[\]]+)(?:\[(\d+|\*)\])?(?:\.(?!$)|$)/;
const MAX_ITEMS = 10_000;

function vrFor(tag: number, owner: DataSet, value: string): Vr {
  const vr = owner.get(tag)?.vr ?? lookupTag(tag, owner.privateCreator(tag))?.vr;
  if (vr || value === '') return vr ?? 'UN';
  throw new UsageError(`the dictionary has no VR for ${describeTag(tag)}`);
}

function setValue(owner: DataSet, tag: number, value: string): void {
  const vr = vrFor(tag, owner, value);
  if (vr === 'SQ' && value)
    throw new UsageError(`${describeTag(tag)} is a sequence: name an element in one of its items`);
  if (vr === 'SQ' && owner.has(tag)) return;
  const isHex = value && (vr === 'OB' || vr === 'OW');
  owner.set(tag, isHex ? value.split('\\').map((word) => Number(`0x${word}`)) : value, vr);
}

function follow(owner: DataSet, path: string, value: string): void {
  const [step = '', name = '', index] = STEP.exec(path) ?? [];
  const tag = parseTag(name.replace(/^RETIRED_/, ''));
  if (tag === undefined)
    throw new UsageError(`"${name || path}" is neither gggg,eeee nor a keyword`);
  const rest = path.slice(step.length);
  if (index === undefined) {
    if (rest) throw new UsageError(`${name} needs an item number, such as ${name}[0]`);
    setValue(owner, tag, value);
    return;
  }
  if ((lookupTag(tag, owner.privateCreator(tag))?.vr ?? 'SQ') !== 'SQ')
    throw new UsageError(`${name} is no sequence`);
  if (!rest && value) throw new UsageError('an item cannot have a value');
  if (Number(index) >= MAX_ITEMS) throw new UsageError(`an item number must be below ${MAX_ITEMS}`);
  const items = [...owner.items(tag)];
  while (items.length <= Number(index)) items.push(new DataSet());
  owner.set(tag, items, 'SQ');
  if (!rest) return;
  const chosen = items.filter((_, at) => index === '*' || at === Number(index));
  for (const item of chosen) follow(item, rest, value);
}

/**
 * Sets `PatientID=1`, `0010,0020=1` or `(0040,0100)[0].Modality=CT`, making what the path needs.
 * `[*]` is every item that exists. Without `=` the element is empty.
 */
export function applyKey(dataSet: DataSet, key: string): void {
  const [path = '', ...value] = key.split('=');
  try {
    follow(dataSet, path, value.join('='));
  } catch (cause) {
    throw new UsageError(`--key ${path}: ${reasonOf(cause)}`, { cause });
  }
}
