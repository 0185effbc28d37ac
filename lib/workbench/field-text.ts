import { hex } from '../firmware/hex';
import { describeValue } from '../kernel/describe';
import { PinwaveError } from '../kernel/errors';
import { PREFIXES, withUnit } from '../part/format-value';

// How the fields of the Board panel write their values, and read what is typed.

interface Field {
  readonly label: string;
  readonly unit?: string;
  readonly bits?: number;
}

const DIGITS = 6;
/** No quantity on a board comes near this, so a larger one is a slip of the hand. */
const TOO_LARGE = 1e15;
const POWERS = new Map<string, number>([...PREFIXES, ['K', 3], ['u', -6], ['μ', -6], ['G', 9]]);
const UNIT_WORDS = new Map([
  ['Ω', ['ohms', 'ohm', 'R']],
  ['°C', ['C', '°']],
]);

export const cellText = (value: number, bits: number): string => hex(value, Math.ceil(bits / 4));

/** A value that is not finite has become null on its way to the page. */
export function numberText(value: number, { unit = '', bits }: Field): string {
  if (!Number.isFinite(value)) return unit === 'Ω' ? 'open' : '';
  if (bits !== undefined) return `${cellText(value, bits)}H`;
  return withUnit(value, unit, DIGITS);
}

function refuse({ label }: Field, expected: string, text: string): never {
  throw new PinwaveError(`${label} takes ${expected}, not ${describeValue(text)}`);
}

const hexOf = (text: string) => parseInt(/^(?:0x)?([\da-f]+)h?$/i.exec(text)?.[1] ?? '', 16);

function parseCell(text: string, field: Field, bits: number): number {
  const value = hexOf(text);
  return value < 2 ** bits
    ? value
    : refuse(field, `hexadecimal from 0 to ${cellText(2 ** bits - 1, bits)}`, text);
}

/** Reads `4700`, `4.7e3`, `4.7 kΩ` or `4k7`; or hexadecimal, if the field has `bits`. */
export function parseNumber(typed: string, field: Field): number {
  const { unit = '', bits } = field;
  const text = typed.trim();
  if (bits !== undefined) return parseCell(text, field, bits);
  if (unit === 'Ω' && text === 'open') return Infinity;
  const spellings = [unit, ...(UNIT_WORDS.get(unit) ?? [])];
  const ending = spellings.find((each) => text.toLowerCase().endsWith(each.toLowerCase())) ?? '';
  const bare = text.slice(0, text.length - ending.length).replace(/^(\d+)([kKM])(\d+)\s*$/, '$1.$3$2');
  const [, digits, exponent = 0, prefix] =
    /^([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d+))?\s*(\S?)\s*$/i.exec(bare) ?? [];
  // Multiplying by the prefix would make 100n into 1.0000000000000001e-7.
  const value = Number(`${digits}e${Number(exponent) + (POWERS.get(prefix) ?? NaN)}`);
  if (!Number.isFinite(value)) refuse(field, `a number${unit && ` in ${unit}`}, such as 2.5 or 4.7k`, text);
  if (Math.abs(value) < TOO_LARGE) return value;
  return refuse(
    field,
    `a magnitude below ${TOO_LARGE.toExponential()}${unit === 'Ω' ? ', or open' : ''}`,
    text,
  );
}

/** Reads `10: 41 42`, which is an address and the values from there on. */
export function parseCells(typed: string, field: Field & { readonly bits: number }): [number, number[]] {
  const [, start = '', values] = /^\s*([^\s:]+)\s*:\s*([^\s,].*)$/.exec(typed) ?? [];
  const address = hexOf(start);
  if (Number.isNaN(address)) refuse(field, 'an address and values in hexadecimal, such as 10: 41 42', typed);
  return [address, (values.match(/[^\s,]+/g) ?? []).map((text) => parseCell(text, field, field.bits))];
}
