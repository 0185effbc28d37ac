// Makes test files of the manual's `ts` blocks. docs/contributing/development.md states the rules for authors.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as pinwave from 'pinwave';
import * as mb89950 from 'pinwave/mb89950';
import * as parts from 'pinwave/parts';
import { manualPages } from '../../tools/package/links';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));

const IMPORT = /^import [^;]*;$/gm;
/** A block that begins with a file's name, in a comment, is that file. */
const FILE_NAME = /^(?:\/\/|;) (\S+\.(?:ts|asm))\n/;

/** For samples that leave their imports out. */
const USUAL_IMPORTS = [
  ...Object.entries({ pinwave, 'pinwave/mb89950': mb89950, 'pinwave/parts': parts }).map(
    ([from, names]) => `import { ${Object.keys(names)} } from '${from}';`,
  ),
  "import type { Board, Duration, PartSummary, PartView, Pin, Scope } from 'pinwave';",
  "import { filter } from 'rxjs';",
  "import { expect } from 'vitest';",
  "import 'pinwave/vitest';",
].join('\n');

/** What a page's story takes for granted. */
const PROLOGUES = {
  workbench: "const { default: board } = await import('../../../scenarios/lcd-clock/board');",
};

function blocksOf(path) {
  const sections = readFileSync(join(ROOT, path), 'utf8').split(/^(?=#+ [A-Z`\d])/m);
  return sections.flatMap((text) =>
    [...text.matchAll(/```(ts|asm)\n(.*?)```/gs)]
      .filter(([, language, code]) => language === 'ts' || FILE_NAME.test(code))
      .map(([, , code]) => ({ heading: /^#* *(.*)/.exec(text)[1], code, file: FILE_NAME.exec(code)?.[1] })),
  );
}

/** Makes a test of a sample, unless it has tests of its own. */
function asTestFile(title, code) {
  const imports = code.match(IMPORT)?.join('\n') ?? USUAL_IMPORTS;
  const testImport = /\btest\b.* from 'vitest'/.test(imports) ? '' : "import { test } from 'vitest';";
  const body = code.replace(IMPORT, '');
  const tests = /^test\b/m.test(body) ? body : `test(${JSON.stringify(title)}, async () => {\n${body}});`;
  return [imports, testImport, tests].join('\n');
}

const onFreshBoard = (code) => `
  const sim = new Simulation();
  ${code.includes('mcu.') ? "const mcu = new MB89950(sim, 'mcu', { firmware: await loadFirmware('main.asm') });" : ''}
  {\n${code}}
  await sim.run(0);`;

/** A page's files by name. Those that end in `.test.ts` are to be run. */
function filesOf(name, blocks) {
  const named = blocks.filter(({ file }) => file).map(({ file, code }) => [file, code]);
  const loose = blocks.filter(({ file }) => !file);
  if (loose.length === 0) return named;
  const isCatalogue = /\bsim\b/.test(loose[0].code) && !/^import |\bSimulation\b/m.test(loose[0].code);
  if (isCatalogue) {
    const samples = loose.map(({ heading, code }) => asTestFile(heading, onFreshBoard(code)));
    return [...named, ...samples.map((code, n) => [`sample-${n + 1}.test.ts`, code])];
  }
  const story = [PROLOGUES[name], ...loose.map(({ code }) => code)].join('\n');
  return [...named, ['story.test.ts', asTestFile('its samples run', story)]];
}

/** Every page that has a sample. The API reference has only declarations. */
export const PAGES = manualPages(ROOT)
  .filter((path) => basename(dirname(path)) !== 'api')
  .map((path) => ({ path, name: basename(path, '.md'), blocks: blocksOf(path) }))
  .filter(({ blocks }) => blocks.length > 0);

/** The files that samples on several pages read. */
function sharedFiles() {
  const idle = 'main: JMP main\n END main\n';
  return [
    ['main.asm', idle],
    ['board.mhx', pinwave.encodeImage(mb89950.assemble(idle), 'srecord')],
    ['divide.asm', PAGES.find(({ name }) => name === 'timing').blocks[0].code.split('`')[1]],
    ['capture.vcd', '$timescale 1 ms $end $var wire 1 ! D0 $end $enddefinitions $end #0 1! #5 0! #9\n'],
  ];
}

/** Gives each page a folder in `out/NAME`, and returns the folders with the paths of their TypeScript files. */
export function writeSamples(name) {
  rmSync(join(ROOT, 'out', name), { recursive: true, force: true });
  const shared = sharedFiles();
  return PAGES.map((page) => {
    const folder = join(ROOT, 'out', name, page.name);
    mkdirSync(folder, { recursive: true });
    const files = filesOf(page.name, page.blocks).map(([file, code]) => [
      file,
      // Samples name the scenarios from the root of a project or a clone.
      code.replace(/'(?:\.\/|(?:\.\.\/)*)scenarios\//g, "'../../../scenarios/"),
    ]);
    for (const [file, contents] of [...shared, ...files]) writeFileSync(join(folder, file), contents);
    const sources = files.map(([file]) => join(folder, file)).filter((path) => path.endsWith('.ts'));
    return { page: page.path, folder, sources };
  });
}
