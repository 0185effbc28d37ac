import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { Simulation } from 'pinwave';
import { MB89950 } from 'pinwave/mb89950';
import { Button } from 'pinwave/parts';
import { firstValueFrom, fromEvent, Subject } from 'rxjs';
import { afterAll, expect, test } from 'vitest';
import { importModule } from './import-module';
import { workerUrl } from './worker-url';

const root = realpathSync(mkdtempSync(join(tmpdir(), 'pinwave loader #')));
afterAll(() => rmSync(root, { recursive: true }));

function folder(files) {
  const path = mkdtempSync(join(root, 'case'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), text);
  }
  return (name) => join(path, name);
}

test.each([
  ['no package', {}],
  ['a CommonJS package', { 'package.json': '{ "type": "commonjs" }' }],
  ['a package with another Pinwave', { 'node_modules/pinwave/index.js': 'throw new Error("wrong copy")' }],
])('in %s, a file gets the running classes and may await', async (_, files) => {
  const at = folder({
    ...files,
    'a.ts': `export { Simulation } from 'pinwave'; export { MB89950 } from 'pinwave/mb89950';
      export { Button } from 'pinwave/parts'; export { Subject } from 'rxjs';
      export const answer: number = await Promise.resolve(42);`,
  });
  const { exports } = await importModule(at('a.ts'));
  expect({ ...exports }).toEqual({ Simulation, MB89950, Button, Subject, answer: 42 });
});

test('each file knows where it is, installed packages load, and the files read are listed', async () => {
  const at = folder({
    'a.ts': `#!/usr/bin/env node\nexport * from './sub/b.js'; export { default as c } from './c.cjs'; export { default as d } from 'd';`,
    'sub/b.ts': 'export const url = import.meta.url;',
    'c.cjs': `module.exports = require('node:path').join(__dirname, require('d'));`,
    'node_modules/d/index.js': 'module.exports = "dee";',
  });
  const { exports, files } = await importModule(at('a.ts'));
  expect({ ...exports }).toEqual({ url: pathToFileURL(at('sub/b.ts')).href, c: at('dee'), d: 'dee' });
  expect(files.sort()).toEqual(['a.ts', 'c.cjs', 'sub/b.ts'].map(at));
});

test('a second import sees edits, also in UTF-16', async () => {
  const at = folder({ 'a.ts': `export * from './b'`, 'b.ts': 'export const n = 1' });
  await importModule(at('a.ts'));
  writeFileSync(at('b.ts'), '\ufeffexport const n = 2', 'utf16le');
  expect((await importModule(at('a.ts'))).exports.n).toBe(2);
});

test.each([
  ['\n\nconst = 1;', /b\.ts:3: Expected identifier/],
  ['\ninterface A {}\n\nthrow new Error("no luck");', /b\.ts:4: no luck$/],
  ['\nimport { Buton } from "pinwave/parts"; Buton;', /b\.ts:2: No matching export in "pinwave\/parts"/],
  ['import "./nowhere";', /b\.ts:1: Could not resolve/],
  ['throw "text";', /a\.ts: text$/],
])('%j is reported with its place', async (source, message) => {
  const at = folder({ 'a.ts': `import './b';`, 'b.ts': source });
  const error = await importModule(at('a.ts')).catch((error) => error);
  expect(error.message).toMatch(message);
  expect(error.files).toEqual([at('a.ts'), at('b.ts')]);
});

test('a worker started from source imports a file with its own running copy', async () => {
  const at = folder({
    'package.json': '{ "type": "module" }',
    'a.ts': `export { Simulation } from 'pinwave';`,
    'probe.worker.ts': `import { parentPort, workerData } from 'node:worker_threads';
      import { importModule } from '${new URL('import-module.ts', import.meta.url)}';
      import { Simulation } from '${new URL('../index.ts', import.meta.url)}';
      parentPort!.postMessage((await importModule(workerData)).exports.Simulation === Simulation);`,
  });
  const worker = new Worker(workerUrl('probe', pathToFileURL(at('caller.ts')).href), {
    workerData: at('a.ts'),
  });
  expect(await firstValueFrom(fromEvent(worker, 'message'))).toBe(true);
  await worker.terminate();
});

test('in dist, a worker sits beside every chunk', () => {
  expect(workerUrl('sweep', 'file:///p/dist/chunk-A.js').href).toBe('file:///p/dist/sweep.worker.js');
});
