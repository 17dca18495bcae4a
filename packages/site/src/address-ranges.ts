import { BlockList, isIPv6 } from 'node:net';

const compiled = new WeakMap<readonly string[], BlockList>();
const familyOf = (address: string) => (isIPv6(address) ? 'ipv6' : 'ipv4');

/** Whether an IP address is in one of the addresses and CIDR ranges of an `addressRange` list. */
export function inRanges(address: string, ranges: readonly string[]): boolean {
  if (ranges.length === 0) return false;
  let list = compiled.get(ranges);
  if (!list) {
    list = new BlockList();
    for (const range of ranges) {
      const [base = '', bits] = range.split('/');
      if (bits === undefined) list.addAddress(base, familyOf(base));
      else list.addSubnet(base, Number(bits), familyOf(base));
    }
    compiled.set(ranges, list);
  }
  return list.check(address, familyOf(address));
}
