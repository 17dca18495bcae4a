interface Digits {
  /** Significant digits, without a point. */
  digits: number[];
  /** The power of ten of the first digit. */
  exponent: number;
}

function wholeDigits(whole: number): number[] {
  const digits: number[] = [];
  for (let rest = whole; rest > 0; rest = Math.trunc(rest / 10)) {
    // The 0.01 keeps 0.6999... from counting as a 6.
    digits.unshift(Math.trunc((((rest / 10) % 1) + 0.01) * 10));
  }
  return digits;
}

/**
 * Takes digits off by multiplying in double precision. The last of 17 can then differ from the
 * exact expansion, as it does in DCMTK's dumps.
 */
function expand(value: number, count: number): Digits {
  const digits = wholeDigits(Math.trunc(value));
  let exponent = digits.length - 1;
  for (let fraction = value % 1; fraction > 0 && digits.length <= count; fraction %= 1) {
    fraction *= 10;
    if (digits.length === 0 && fraction < 1) exponent--;
    else digits.push(Math.trunc(fraction));
  }
  return { digits, exponent };
}

function round({ digits, exponent }: Digits, count: number): Digits {
  const kept = digits.slice(0, count);
  if ((digits[count] ?? 0) < 5) return { digits: kept, exponent };
  const at = kept.findLastIndex((digit) => digit < 9);
  if (at < 0) return { digits: [1], exponent: exponent + 1 };
  return { digits: [...kept.slice(0, at), (kept[at] ?? 0) + 1], exponent };
}

/** DCMTK does not count the zeros that follow the point of a number such as 179.0357971. */
function uncountedZeros(value: number, precision: number): number {
  if (value < 1 || value >= 10 ** (precision - 1)) return 0;
  let zeros = 0;
  for (let fraction = (value % 1) * 10; fraction > 0 && fraction < 1; fraction *= 10) zeros++;
  return zeros;
}

/** A number in the manner of C's `%g`: 9 digits suit an FL and 17 an FD. */
export function floatText(value: number, precision: 9 | 17): string {
  if (Number.isNaN(value)) return 'nan';
  if (value === 0) return '0';
  const sign = value < 0 ? '-' : '';
  if (!Number.isFinite(value)) return `${sign}inf`;
  const count = precision + uncountedZeros(Math.abs(value), precision);
  const { digits, exponent } = round(expand(Math.abs(value), count), count);
  const text = digits.join('').replace(/0+$/, '');
  const pointAfter = (count: number) =>
    text.length > count ? `${text.slice(0, count)}.${text.slice(count)}` : text.padEnd(count, '0');
  if (exponent < -4 || exponent >= precision) {
    const power = String(Math.abs(exponent)).padStart(2, '0');
    return `${sign}${pointAfter(1)}e${exponent < 0 ? '-' : '+'}${power}`;
  }
  if (exponent < 0) return `${sign}0.${'0'.repeat(-exponent - 1)}${text}`;
  return sign + pointAfter(exponent + 1);
}

/** Like floatText for an FD, but always reads back as the same number. */
export function exactFloatText(value: number): string {
  if (Object.is(value, -0)) return '-0';
  const text = floatText(value, 17);
  return !Number.isFinite(value) || Number(text) === value ? text : String(value);
}
