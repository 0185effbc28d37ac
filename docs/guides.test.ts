import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import * as pinwave from 'pinwave';
import * as mb89950 from 'pinwave/mb89950';
import * as parts from 'pinwave/parts';

/** The TypeScript blocks of each of these pages follow on from each other. */
const STORIES = ['write-a-scenario', 'model-a-part', 'waveforms', 'timing', 'lcd', 'chip', 'firmware'];
/** Each block of these starts from a fresh simulation. */
const CATALOGUES = ['circuits', 'parts-analog', 'parts-digital'];

const folder = fileURLToPath(new URL('../out/guides/', import.meta.url));
const IMPORT = /^import [^;]*;$/gm;
/** A block that begins with a file's name is a file of its own. */
const FILE_NAME = /^\/\/ (\S+\.ts)\n/;

/** For samples that leave their imports out. */
const USUAL_IMPORTS = [
  ...Object.entries({ pinwave, 'pinwave/mb89950': mb89950, 'pinwave/parts': parts }).map(
    ([from, names]) => `import { ${Object.keys(names)} } from '${from}';`,
  ),
  "import { filter } from 'rxjs';",
  "import { expect } from 'vitest';",
  "import 'pinwave/vitest';",
];

function blocksOf(page) {
  const sections = readFileSync(new URL(`${page}.md`, import.meta.url), 'utf8').split(/^#+ /m);
  return sections.flatMap((text) =>
    [...text.matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => ({ heading: text.split('\n')[0], code })),
  );
}

function save(name, contents) {
  writeFileSync(folder + name, contents);
  return folder + name;
}

/** Makes a test of a sample, unless it has tests of its own. */
function asTestFile(title, code) {
  if (/^test\b/m.test(code)) return code;
  return `${(code.match(IMPORT) ?? USUAL_IMPORTS).join('\n')}
    import { test } from 'vitest';
    test(${JSON.stringify(title)}, async () => {\n${code.replace(IMPORT, '')}});`;
}

const onFreshBoard = (code) => `
  const sim = new Simulation();
  ${code.includes('mcu.') ? "const mcu = new MB89950(sim, 'mcu', { firmware: await loadFirmware('main.asm') });" : ''}
  {\n${code}}
  await sim.run(0);
  expect(sim.diagnostics.filter(({ code }) => code !== 'unconnected-pin')).toEqual([]);`;

/** The files that the samples read. */
function saveInputs() {
  const idle = 'main: JMP main\n END main\n';
  save('main.asm', idle);
  save('board.mhx', pinwave.encodeImage(mb89950.assemble(idle), 'srecord'));
  save('divide.asm', blocksOf('timing')[0].code.split('`')[1]);
  save('capture.vcd', '$timescale 1 ms $end $var wire 1 ! D0 $end $enddefinitions $end #0 1! #5 0! #9\n');
}

rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });
const root = process.cwd();

beforeAll(() => {
  saveInputs();
  process.chdir(folder);
  vi.spyOn(console, 'log').mockReturnValue();
});
afterAll(() => process.chdir(root));

describe.each(STORIES)('docs/%s.md', async (page) => {
  const codes = blocksOf(page).map(({ code }) => code);
  const files = codes.filter((code) => FILE_NAME.test(code));
  const story = codes.filter((code) => !files.includes(code)).join('\n');
  const paths = files.map((code) => save(code.match(FILE_NAME)[1], code));
  await import(save(`${page}.ts`, asTestFile('its samples run', story)));
  for (const path of paths) if (path.endsWith('.test.ts')) await import(path);
});

describe.each(CATALOGUES)('docs/%s.md', async (page) => {
  for (const [n, { heading, code }] of blocksOf(page).entries()) {
    await import(save(`${page}-${n}.ts`, asTestFile(heading, onFreshBoard(code))));
  }
});

describe('README.md', async () => {
  const [{ code }] = blocksOf('../README');
  const imports = [...USUAL_IMPORTS, "import { test } from 'vitest';"].join('\n');
  await import(save('README.ts', `${imports}\n${code.replace("'scenarios/", "'../../scenarios/")}`));
});

test('every part has a sample', () => {
  const samples = [...STORIES, ...CATALOGUES]
    .flatMap(blocksOf)
    .map(({ code }) => code)
    .join('');
  const classes = Object.keys(parts).filter((name) => parts[name].prototype instanceof pinwave.Module);
  expect(classes).toContain('Button');
  expect(classes.filter((name) => !samples.includes(`new ${name}(`))).toEqual([]);
});
