import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { expect, test } from 'vitest';
import { brokenLinks, linksOf, manualPages } from '../tools/package/links';

const pages = manualPages('.');
const targetsOf = (page) => linksOf('.', page).map(({ path }) => path);

test('every link leads to a file, and to a heading in it', () => {
  expect(brokenLinks('.', pages)).toEqual([]);
});

test('no link leads to a file that the package leaves out', () => {
  const shipped = ['README.md', 'LICENSE', ...JSON.parse(readFileSync('package.json', 'utf8')).files];
  const isLeftOut = (path) => !shipped.includes(path.split(sep)[0]) || /\.test\.ts$|test-kit/.test(path);
  const leftOut = (page) => targetsOf(page).filter(isLeftOut);
  expect(pages.flatMap((page) => leftOut(page).map((path) => `${page}: ${path}`))).toEqual([]);
});

test('the index lists every page', () => {
  const listed = ['README.md', 'docs/README.md', 'docs/reference/api/README.md'].flatMap(targetsOf);
  expect(pages.filter((page) => page !== 'README.md' && !listed.includes(page))).toEqual([]);
});

test('a missing file and a missing heading are found, and code is not taken for either', ({
  onTestFinished,
}) => {
  const root = mkdtempSync(join(tmpdir(), 'pinwave-links-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const page = [
    "# The chip's `run()`\n## Pins\n## Pins\n```sh\n# comment\n[a](fenced.md)\n```",
    '[a](#the-chips-run) [`b`](a.md#pins-1) `[c](inline.md)` [d](https://example.com/#x)',
    '[e](gone.md) [f](#pins-2) [g](#comment)',
  ];
  writeFileSync(join(root, 'a.md'), page.join('\n'));
  expect(brokenLinks(root, ['a.md'])).toEqual([
    'a.md: there is no gone.md',
    'a.md: a.md has no #pins-2',
    'a.md: a.md has no #comment',
  ]);
});
