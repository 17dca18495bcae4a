import type { Vr } from '../dictionary/vr.ts';

const YEAR = '(18[5-9]\\d|19\\d\\d|20\\d\\d)';
const MONTH = '(0[1-9]|1[0-2])';
const DAY = '(0[1-9]|[12]\\d|3[01])';
const TIME = '([01]\\d|2[0-3])([0-5]\\d(([0-5]\\d|60)(\\.\\d{1,6})?)?)?';

/** PS3.5 table 6.2-1, with plausible years only. */
const FORMS: Partial<Record<Vr, RegExp>> = {
  DA: new RegExp(`^${YEAR}${MONTH}${DAY}$`),
  TM: new RegExp(`^${TIME}$`),
  DT: new RegExp(`^${YEAR}(${MONTH}(${DAY}(${TIME})?)?)?([+-]\\d{4})?$`),
  UI: /^(?=.{1,64}$)(0|[1-9]\d*)(\.(0|[1-9]\d*))*$/,
  DS: /^(?=.{1,16}$)[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/,
  IS: /^(?=.{1,12}$)[+-]?\d+$/,
  CS: /^[A-Z\d_ ]{1,16}$/,
};

/** Whether one value, without its padding, is spelled as its VR demands. Free text always is. */
export const fitsVr = (vr: Vr, value: string): boolean => FORMS[vr]?.test(value) ?? true;
