import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

export interface PageBundle {
  readonly script: string;
  readonly style: string;
}

/** The build leaves the bundle under this name, beside its chunks. */
export const PAGE_BUNDLE = 'workbench-page.json';

/** The build also bundles these into the command. */
export const LAYOUT_PACKAGES = ['@dagrejs/dagre', '@dagrejs/graphlib'];
const PAGE_PACKAGES = ['preact', '@preact/signals', '@preact/signals-core', ...LAYOUT_PACKAGES];

/** A comment with the licences of packages that `entry` can import. It travels with their code, into every report too. */
export async function noticesFor(entry: string, packages: readonly string[]): Promise<string> {
  const { resolve: find } = createRequire(resolve(entry));
  const licences = packages.map(async (name) => {
    const folder = join(dirname(find(name)), '..');
    return `${name}\n${await readFile(join(folder, 'LICENSE'), 'utf8')}`;
  });
  return `/*!\n${(await Promise.all(licences)).join('\n').replaceAll('\r', '')}*/`;
}

export async function bundlePage(entry: string): Promise<PageBundle> {
  const { outputFiles } = await build({
    entryPoints: [entry, entry.replace(/main\.tsx$/, 'styles/main.css')],
    outdir: 'page',
    write: false,
    bundle: true,
    minify: true,
    banner: { js: await noticesFor(entry, PAGE_PACKAGES) },
    format: 'iife',
    target: 'es2022',
  });
  const text = (ending: string) => outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? '';
  return { script: text('.js'), style: text('.css') };
}

/** From source the page is bundled on the spot. */
export async function loadPageBundle(): Promise<PageBundle> {
  const here = import.meta.url;
  if (here.endsWith('.ts')) return bundlePage(fileURLToPath(new URL('../page/main.tsx', here)));
  return JSON.parse(await readFile(new URL(PAGE_BUNDLE, here), 'utf8')) as PageBundle;
}
