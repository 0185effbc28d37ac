import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import * as pinwave from 'pinwave';
import * as mb89950 from 'pinwave/mb89950';
import * as parts from 'pinwave/parts';

/** Every simulation that a sample makes, also through a tool such as `findWorstLatency`. */
const simulations = vi.hoisted(() => []);
vi.mock('../lib/net/simulation', async (original) => {
  const real = await original();
  class Simulation extends real.Simulation {
    constructor(options) {
      super(options);
      simulations.push(this);
    }
  }
  return { ...real, Simulation };
});

/** The diagnostics that a sample sets out to show, by the name of its test. */
const SHOWN = {
  'a buzzer names its mistakes': ['buzzer-overload'],
  'Ratings in a part of your own': ['over-rating'],
};

/** The TypeScript blocks of each of these pages follow on from each other. */
const STORIES = [
  'write-a-scenario',
  'model-a-part',
  'model-a-chip',
  'waveforms',
  'decoders',
  'timing',
  'profile',
  'sweeps',
  'snapshots',
  'lcd',
  'chip',
  'f2mc8l',
  'firmware',
  'serial-units',
  'timers',
  'processes',
  'processor',
];
/** Each block of these starts from a fresh simulation. */
const CATALOGUES = ['circuits', 'parts-analog', 'parts-digital', 'parts-serial', 'spice'];

/** A page that only assembles its firmware has it run here, because the reader will run it. */
const EPILOGUES = {
  firmware: `
    const { Simulation, ms } = await import('pinwave');
    const { MB89950 } = await import('pinwave/mb89950');
    await new MB89950(new Simulation(), 'mcu', { firmware: blink }).sim.run(ms(60));`,
};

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

const PAGES = Object.fromEntries(
  readdirSync(new URL('.', import.meta.url), { recursive: true }).flatMap((file) =>
    file.endsWith('.md') ? [[basename(file, '.md'), file]] : [],
  ),
);

function blocksOf(page) {
  const sections = readFileSync(new URL(PAGES[page] ?? `${page}.md`, import.meta.url), 'utf8').split(/^#+ /m);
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
  await sim.run(0);`;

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

afterEach(({ task }) => {
  const diagnostics = simulations.splice(0).flatMap((sim) => sim.diagnostics);
  const messages = diagnostics.map(({ message }) => message).join('\n');
  expect([...new Set(diagnostics.map(({ code }) => code))], messages).toEqual(SHOWN[task.name] ?? []);
});

describe.each(STORIES)('docs/%s.md', async (page) => {
  const codes = blocksOf(page).map(({ code }) => code);
  const files = codes.filter((code) => FILE_NAME.test(code));
  const story = codes.filter((code) => !files.includes(code)).join('\n') + (EPILOGUES[page] ?? '');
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

describe('docs/guides/workbench.md', async () => {
  const board = "import board from '../../scenarios/lcd-clock/board';";
  const samples = blocksOf('workbench').map(({ code }) => code);
  await import(
    save('workbench.ts', [...USUAL_IMPORTS, "import { test } from 'vitest';", board, ...samples].join('\n'))
  );
});

test('every page with a sample is run', () => {
  const withSamples = Object.keys(PAGES).filter((page) => blocksOf(page).length > 0);
  expect(withSamples.sort()).toEqual([...STORIES, ...CATALOGUES, 'workbench'].sort());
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
