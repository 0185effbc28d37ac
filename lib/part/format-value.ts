import { option } from '../kernel/option-rules';
import { checkValue } from '../kernel/options';

/** The SI prefixes, each with its power of ten. */
export const PREFIXES = [
  ['M', 6],
  ['k', 3],
  ['', 0],
  ['m', -3],
  ['µ', -6],
  ['n', -9],
  ['p', -12],
] as const;

const NUMBER = option.rule('a number', (value) => typeof value === 'number');
/** In any other unit, so small a value is leakage or rounding. */
const TINY_UNITS = ['F', 'H'];
/** Nobody writes 500 m°C. */
const PREFIXED_UNITS = ['V', 'A', 'W', 'Ω', 'F', 'H', 'Hz', 's'];

/** A value to so many digits, with the prefix that suits it. */
function withPrefix(value: number, unit: string, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  const [prefix, power] = PREFIXES.find(([, power]) => Math.abs(rounded) >= Number(`1e${power}`)) ?? ['', 0];
  return `${Number((rounded / 10 ** power).toPrecision(digits))} ${prefix}${unit}`;
}

/** The same, but with no prefix unless the unit takes one. */
export const withUnit = (value: number, unit: string, digits: number): string =>
  PREFIXED_UNITS.includes(unit)
    ? withPrefix(value, unit, digits)
    : `${Number(value.toPrecision(digits))} ${unit}`.trim();

/**
 * Formats a value to three digits, with the SI prefix that suits it: `4.7 kΩ`, `21.5 mA`. Less than a millionth is 0,
 * except in farads (`F`) and henries (`H`).
 */
export function formatValue(value: number, unit: string): string {
  checkValue('formatValue', 'the value', value, NUMBER);
  checkValue('formatValue', 'the unit', unit, option.text);
  return withPrefix(Math.abs(value) < 1e-6 && !TINY_UNITS.includes(unit) ? 0 : value, unit, 3);
}
