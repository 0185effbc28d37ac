import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const FENCED_CODE = /^ *```.*?^ *```/gms;
const INLINE_CODE = /(`+)[^`].*?\1/g;
const LINK = /\]\(([^)\s]+)\)/g;

const proseOf = (file: string) => readFileSync(file, 'utf8').replace(FENCED_CODE, '');

/** The README and the pages under docs, by their paths from the package's root. */
export function manualPages(root: string): string[] {
  const files = readdirSync(join(root, 'docs'), { recursive: true, encoding: 'utf8' }).sort();
  return ['README.md', ...files.filter((file) => file.endsWith('.md')).map((file) => join('docs', file))];
}

/** A page's links to other files and to itself, with paths from the root. */
export function linksOf(root: string, page: string): { path: string; anchor?: string }[] {
  const targets = [...proseOf(join(root, page)).replace(INLINE_CODE, '').matchAll(LINK)].map(([, to]) => to);
  return targets
    .filter((target) => !/^[a-z]+:/.test(target))
    .map((target) => {
      const [file, anchor] = decodeURIComponent(target).split('#');
      return { path: file ? join(dirname(page), file) : page, anchor };
    });
}

/** As GitHub makes them from the headings: a repeated one gets a number. */
function anchorsOf(file: string): Set<string> {
  const anchors = new Set<string>();
  for (const [, heading] of proseOf(file).matchAll(/^#+ (.*)$/gm)) {
    const slug = heading
      .toLowerCase()
      .replace(LINK, '')
      .replace(/[^\p{L}\p{Nd}_ -]/gu, '')
      .replaceAll(' ', '-');
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}

/** Describes each link of these pages that leads to no file, or to no heading. */
export function brokenLinks(root: string, pages: readonly string[]): string[] {
  return pages.flatMap((page) =>
    linksOf(root, page).flatMap(({ path, anchor }) => {
      if (!existsSync(join(root, path))) return `${page}: there is no ${path}`;
      if (anchor && !anchorsOf(join(root, path)).has(anchor)) return `${page}: ${path} has no #${anchor}`;
      return [];
    }),
  );
}
