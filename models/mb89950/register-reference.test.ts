import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { REFERENCE_PATH, registerReference } from '../../tools/register-reference';

test('docs/reference/registers.md is what `npm run docs:registers` writes', async () => {
  expect(readFileSync(REFERENCE_PATH, 'utf8')).toBe(await registerReference());
});

test.each([
  ['SMC1', '00000-00'],
  ['SRC', '--011000'],
  ['SSD', '00100-1X'],
  ['SMC2', '--1-0-00'],
  ['ILR1', '11111111'],
])('it gives %s the documented reset value %s', (name, value) => {
  expect(readFileSync(REFERENCE_PATH, 'utf8')).toMatch(new RegExp(`\\[${name}\\].*\`${value}\``));
});
