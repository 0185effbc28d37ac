// Writes docs/reference/api from the doc comments. With --check it writes nothing there, and fails if the pages are stale
// or an export has no comment.
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { Application, Converter, type DeclarationReflection, type ProjectReflection } from 'typedoc';
import { CompactTheme } from './theme';
import { keepUnits } from './units';
import { addUnexportedTypes, isUnexported } from './unexported';

const PAGES = 'docs/reference/api';
const FRESH = 'out/api-reference';

const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'));
const entryPoints = Object.entries<string[]>(readJson('tsconfig.json').compilerOptions.paths);

async function createApplication(): Promise<Application> {
  const markdownOptions = { hidePageHeader: true, hideBreadcrumbs: true, flattenOutputFiles: true };
  const app = await Application.bootstrapWithPlugins({
    ...markdownOptions,
    name: 'API reference',
    entryPoints: entryPoints.map(([, [file]]) => file),
    plugin: ['typedoc-plugin-markdown'],
    out: FRESH,
    router: 'module',
    theme: 'compact',
    readme: 'none',
    sort: ['source-order'],
    excludeInternal: true,
    excludeExternals: true,
    disableGit: true,
    sourceLinkTemplate: '{path}',
    skipErrorChecking: true,
    validation: { notExported: false },
    logLevel: 'Warn',
  });
  app.renderer.defineTheme('compact', CompactTheme);
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, (context) => {
    for (const module of context.project.children ?? []) {
      const file = module.sources?.[0].fullFileName ?? '';
      module.name = entryPoints.find(([, [path]]) => resolve(path) === resolve(file))?.[0] ?? module.name;
    }
    addUnexportedTypes(context);
  });
  keepUnits(app.converter);
  return app;
}

const hasComment = (item: DeclarationReflection) =>
  [item, ...(item.signatures ?? [])].some(
    ({ comment }) => comment?.summary.length && !comment.inheritedFromParentDeclaration,
  );

/** The names of the exports that have no comment, by file. What `pinwave/vitest` offers is its matchers. */
function undocumented(project: ProjectReflection): Map<string, string[]> {
  const items = (project.children ?? []).flatMap((module) => module.children ?? []);
  const matchers = items.find(({ name }) => name === 'PinwaveMatchers')?.children ?? [];
  const exported = items.filter((item) => !isUnexported(item) && !item.isReference());
  const byFile = new Map<string, string[]>();
  for (const { name, sources } of [...exported, ...matchers].filter((item) => !hasComment(item))) {
    const file = relative('.', sources?.[0].fullFileName ?? '');
    byFile.set(file, [...(byFile.get(file) ?? []), name]);
  }
  return byFile;
}

function stalePages(): string[] {
  const read = (path: string) => (existsSync(path) ? readFileSync(path, 'utf8') : undefined);
  const names = new Set([FRESH, PAGES].filter(existsSync).flatMap((folder) => readdirSync(folder)));
  return [...names].filter((name) => read(join(FRESH, name)) !== read(join(PAGES, name)));
}

const app = await createApplication();
const faults: string[] = [];
// Before comments are resolved, since a class without one then takes that of its base.
app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
  for (const [file, names] of [...undocumented(project)].sort()) {
    faults.push(`${file}: no doc comment on ${names.join(', ')}`);
  }
});
const project = await app.convert();
if (project) await app.generateOutputs(project);
if (!project || app.logger.hasErrors()) process.exit(1);

if (process.argv.includes('--check')) {
  faults.push(...stalePages().map((name) => `${PAGES}/${name} is stale: run npm run docs`));
  process.exitCode = faults.length > 0 ? 1 : 0;
} else {
  rmSync(PAGES, { recursive: true, force: true });
  cpSync(FRESH, PAGES, { recursive: true });
}
console.log(faults.join('\n') || `${PAGES} is current, and every export has a doc comment`);
