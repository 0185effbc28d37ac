import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numberText, parseCells, parseNumber } from './field-text';

test.each([
  ['4700', 'Ω', 4700],
  ['4k7', 'Ω', 4700],
  [' 4.7 kohm ', 'Ω', 4700],
  ['470R', 'Ω', 470],
  ['open', 'Ω', Infinity],
  ['100n', 'F', 1e-7],
  ['2.2uF', 'F', 2.2e-6],
  ['1.5 MHz', 'Hz', 1_500_000],
  ['50 mHz', 'Hz', 0.05],
  ['1e3khz', 'Hz', 1_000_000],
  ['-10.5 C', '°C', -10.5],
  ['.25', undefined, 0.25],
])('%s in a field of %s is %d', (text, unit, value) => {
  expect(parseNumber(text, { label: 'It', unit })).toBe(value);
});

test.each(['', 'warm', '1,5', '5 A', '1e999', '0x10', '1 2', 'open', '5kk', '-'])(
  '"%s" is no voltage',
  (text) => {
    expect(() => parseNumber(text, { label: 'VCC', unit: 'V' })).toThrow(
      `VCC takes a number in V, such as 2.5 or 4.7k, not '${text}'`,
    );
  },
);

test.each([
  ['1e99', 'Ω', "It takes a magnitude below 1e+15, or open, not '1e99'"],
  ['-1e6G', 'V', "It takes a magnitude below 1e+15, not '-1e6G'"],
])('%s %s is more than any board has', (text, unit, message) => {
  expect(() => parseNumber(text, { label: 'It', unit })).toThrow(message);
});

test('a field reads back what it shows, to six digits', () => {
  const units = fc.constantFrom('V', 'Hz', 'Ω', 'H', 'F', '°C', 'm', undefined);
  fc.assert(
    fc.property(
      fc.integer({ min: -999_999, max: 999_999 }),
      fc.integer({ min: -18, max: 9 }),
      units,
      (digits, power, unit) => {
        const [field, value] = [{ label: 'It', unit }, Number(`${digits}e${power}`)];
        expect(parseNumber(numberText(value, field), field)).toBe(value);
      },
    ),
    { seed: 1 },
  );
});

test('registers and cells are in hexadecimal', () => {
  const field = { label: 'It', bits: 8 };
  expect(['1f', '1FH', '0x1F'].map((text) => parseNumber(text, field))).toEqual([31, 31, 31]);
  expect(parseCells(' 1A0: 41, 0x42 ffH', field)).toEqual([0x1a0, [0x41, 0x42, 0xff]]);
  expect(() => parseCells('10: 41 100', field)).toThrow("It takes hexadecimal from 0 to FF, not '100'");
  for (const text of ['41 42', '10:', 'g: 1', '-1: 0'])
    expect(() => parseCells(text, field)).toThrow('an address and values in hexadecimal');
});
