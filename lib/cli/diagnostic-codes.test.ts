import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pinwave, scratch, source } from './command.test-kit';
import { DIAGNOSTIC_CODES } from './diagnostic-codes';

const at = scratch({
  'a.asm': source(' NOP'),
  'own.ts': `export default (sim) => sim.report('too-hot', 'It is too hot');`,
});

test('every code that the product reports is listed', () => {
  const reported = ['lib', 'models']
    .flatMap((top) => readdirSync(top, { recursive: true }).map((file) => join(top, file)))
    .filter((file) => file.endsWith('.ts') && !file.includes('test'))
    .flatMap((file) => [...readFileSync(file, 'utf8').matchAll(/\.report\(\s*'([^']+)'/g)])
    .map(([, code]) => code);
  expect(reported).toContain('lcd-dc');
  expect(reported.filter((code) => !DIAGNOSTIC_CODES.includes(code))).toEqual([]);
});

test.each([
  ['a.asm', '--fatal', 'uninitialized-read', /^warning: --fatal uninitialized-read: .* uninitialised-read\?/],
  ['a.asm', '--silence', 'ROM_WIRTE', /did you mean rom-write\?/],
  ['a.asm', '--silence', 'too-hot', /known by this code\n$/],
  ['a.asm', '--fatal', 'all,contention', /^$/],
  ['own.ts', '--silence', 'too-hot', /^$/],
  ['own.ts', '--silence', 'too', /known by this code/],
])('%s %s %s', async (file, flag, code, warning) => {
  const result = await pinwave('run', at(file), '--for', '1ms', flag, code);
  expect([result.code, result.stderr]).toEqual([0, expect.stringMatching(warning)]);
});
