import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { brokenLinks, manualPages } from '../../tools/package/links';
import { pinwave, scratch } from './test-kit/command';

const at = scratch({ 'repository/README.md': 'mine' });

test('init writes a README that leads to the workbench, and to a copy of the manual', async () => {
  expect((await pinwave('init', at('new'))).code).toBe(0);
  const readme = readFileSync(at('new/README.md'), 'utf8');
  expect(readme).toContain('npx pinwave view .');
  expect(readme).toContain('(vendor/pinwave/docs/README.md)');
  expect(brokenLinks(at('new'), ['README.md'])).toEqual([]);

  const copy = at('new/vendor/pinwave');
  expect(brokenLinks(copy, manualPages(copy))).toEqual([]);
  // The project's vitest would run them.
  expect(readdirSync(copy, { recursive: true }).filter((file) => file.includes('.test.'))).toEqual([]);
});

test('init keeps a README that is there already', async () => {
  expect((await pinwave('init', at('repository'))).code).toBe(0);
  expect(readFileSync(at('repository/README.md'), 'utf8')).toBe('mine');
  expect(readdirSync(at('repository'))).toContain('board.ts');
});
