import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { diagnosticKinds } from 'pinwave';
import 'pinwave/mb89950';
import 'pinwave/parts';

const sources = ['lib', 'models']
  .flatMap((top) => readdirSync(top, { recursive: true }).map((file) => join(top, file)))
  .filter((file) => file.endsWith('.ts') && !file.includes('test'))
  .map((file) => readFileSync(file, 'utf8'));
const found = (pattern) => sources.flatMap((text) => [...text.matchAll(pattern)].map(([, code]) => code));
const codes = diagnosticKinds().map(({ code }) => code);

test('each code is declared once, and the entry points load every declaration', () => {
  expect(found(/declareDiagnostic\(\{\s*code: '([^']+)'/g).sort()).toEqual(codes);
});

test('a code that is reported by its text is declared', () => {
  const reported = found(/\b(?:report|check|checkAt)\(\s*'([a-z-]+)'/g);
  expect(reported).toContain('floating-input');
  expect(reported.filter((code) => !codes.includes(code))).toEqual([]);
});
