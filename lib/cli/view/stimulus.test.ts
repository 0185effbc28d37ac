import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ms, Simulation, snapshot } from 'pinwave';
import ts from 'typescript';
import { expect, onTestFinished, test, vi } from 'vitest';
import { importModule } from '../../loader/import-module';
import { callOf } from '../../workbench/session/controls';
import { scenarioOf } from '../../workbench/session/scenario';
import { Timeline } from '../../workbench/session/timeline';
import { loadBoard } from '../board';
import { loadSource } from './source';

/** Within the project, so that the compiler finds the packages. */
const FOLDER = resolve('out/stimulus');
mkdirSync(FOLDER, { recursive: true });
cpSync('tools/browser/panel', FOLDER, { recursive: true });

async function open(file, options = {}) {
  const source = await loadSource({ file: join(FOLDER, file), options }, () => undefined);
  const timeline = await Timeline.begin(source);
  const views = () => timeline.run.probes.parts;
  const viewOf = (part) => views().find(({ path }) => path === part).view;
  async function wait(duration) {
    const end = timeline.run.now + duration;
    while (timeline.run.now < end && !timeline.run.error) await timeline.advance(end);
    expect(timeline.run.error).toBeUndefined();
  }
  /** Works a control by its label, or a pin by its name. */
  async function operate(part, name, value) {
    const view = viewOf(part);
    const names = [
      ...view.controls.map(({ label }) => label),
      ...(view.ports ?? []).flat().map(({ name }) => name),
    ];
    await timeline.act(part, callOf(view, { part, control: names.indexOf(name), value }));
    await wait(ms(1));
  }
  const level = (part, pin) =>
    viewOf(part)
      .ports.flat()
      .find(({ name }) => name === pin).level;
  const codes = () => timeline.run.sim.diagnostics.map(({ code }) => code);
  return {
    timeline,
    views,
    viewOf,
    wait,
    operate,
    level,
    codes,
    scenario: () => scenarioOf(source, timeline.run),
  };
}

async function expectReplay(timeline) {
  const [end, before] = [timeline.run.now, snapshot(timeline.run.sim)];
  for (const time of [0, end]) await timeline.seek(time, async () => undefined);
  expect(snapshot(timeline.run.sim)).toEqual(before);
}

const { options: COMPILER } = ts.parseJsonConfigFileContent(
  ts.readConfigFile('tsconfig.json', ts.sys.readFile).config,
  { ...ts.sys, readDirectory: () => [] },
  resolve('.'),
);
let program;

/** Compiles a scenario, and runs it with this file's own expect in place of a second vitest. */
async function expectToPass(name, text) {
  const path = join(FOLDER, `${name}.ts`);
  writeFileSync(path, text);
  program = ts.createProgram([path], COMPILER, undefined, program);
  const file = program.getSourceFile(path);
  const errors = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
  expect(errors.map(({ messageText }) => messageText)).toEqual([]);

  const runnable = join(FOLDER, `${name}-run.ts`);
  writeFileSync(
    runnable,
    text.replace(/^import .*'vitest';/, 'export let body; const test = (_, given) => (body = given);'),
  );
  vi.stubGlobal('expect', expect);
  onTestFinished(() => void vi.unstubAllGlobals());
  await (await importModule(runnable)).exports.body();
}

/** What a user might give a control, ending on something other than its first state. */
function valuesFor(control) {
  if (control.kind === 'choice') return control.choices.map(({ label }) => label);
  if (control.kind === 'number') return [control.bits ? '5A' : String(control.value * 0.75)];
  return {
    button: [undefined],
    key: [false, true],
    slider: [0.25],
    line: ['0110\r\n'],
    memory: ['12: 34 56'],
  }[control.kind];
}

test('every control of every part is replayed, and is in a scenario that compiles and passes', async () => {
  const { timeline, views, viewOf, operate, scenario } = await open('gallery.ts');
  for (const { path, view } of views()) {
    for (const [index, control] of view.controls.entries()) {
      for (const value of valuesFor(control)) {
        await operate(path, control.label, value);
        const shown = viewOf(path).controls[index];
        if (control.kind === 'choice') expect(shown.value).toBe(value);
        if (control.kind === 'number') expect(shown.value).toBe(control.bits ? 0x5a : Number(value));
      }
    }
  }
  await expectReplay(timeline);
  const text = scenario();
  for (const line of [
    'parts.resistor.ohms = 3525;',
    'parts.clock.start({ frequency: 750 });',
    'parts.eeprom.setContents(18, [52, 86]);',
    'parts.i2cDevice.registers.limit.write(90);',
    "parts.thermometer.injectFault('bad-crc');",
  ])
    expect(text).toContain(line);
  await expectToPass('all-parts', text);
}, 120_000);

test.each([
  [
    'thermometer',
    'Temperature',
    '200',
    'thermometer: celsius must be a number of degrees Celsius from -55 to 125, not 200',
  ],
  ['resistor', 'Resistance', '-1k', 'resistor: ohms must be a number of ohms from 0 up, not -1000'],
  ['clock', 'Frequency', 'fast', "Frequency takes a number in Hz, such as 2.5 or 4.7k, not 'fast'"],
  ['clock', 'Duty', '1', 'clock: duty must be a fraction that leaves each level 1 ns, not 1'],
  ['eeprom', 'Contents', 'FF: 1 2', 'eeprom has no cell 100H; its last is FFH'],
  ['i2cDevice', '01 limit', '10000', "01 limit takes hexadecimal from 0 to FFFF, not '10000'"],
  ['toggle', 'Contact', 'Ajar', 'toggle has no control 0 that takes "Ajar"'],
])('%s refuses a %s of %s, and nothing changes', async (part, label, value, message) => {
  const { timeline, viewOf, operate } = await open('gallery.ts');
  const before = viewOf(part);
  await expect(operate(part, label, value)).rejects.toThrow(message);
  expect([viewOf(part), timeline.run.pastInputs]).toEqual([before, []]);
});

test('until a pin is touched, bare firmware runs as it does without the workbench', async () => {
  const { timeline, views, wait } = await open('follower.asm');
  for (let n = 0; n < 6; n++) await wait(ms(10)).then(views);
  const sim = new Simulation();
  await (await loadBoard(join(FOLDER, 'follower.asm'))).board(sim);
  await sim.run(ms(60));
  expect([snapshot(timeline.run.sim), timeline.run.sim.diagnostics]).toEqual([
    snapshot(sim),
    sim.diagnostics,
  ]);
});

test("a bare chip's pins, its reset and its supply can be driven", async () => {
  const { timeline, wait, operate, level, codes, scenario } = await open('follower.asm', { vcc: 3.3 });
  const mcu = timeline.run.probes.part('mcu');
  const levels = () => `${level('mcu', 'P40')}${level('mcu', 'P41')}`;
  expect(levels()).toBe('zz');
  await operate('mcu', 'P40', 'low');
  await wait(ms(60));
  for (const [setting, expected] of [
    ['high', '11'],
    ['pull-down', '00'],
    ['pull-up', '11'],
  ]) {
    await operate('mcu', 'P40', setting);
    expect(levels()).toBe(expected);
  }
  expect(mcu.pins.P40.volts).toBe(3.3);

  await operate('mcu', 'VCC', '2.5');
  expect([mcu.pins.P40.volts, mcu.pins.P41.volts, mcu.mode.value]).toEqual([2.5, 2.5, 'run']);
  await operate('mcu', 'RST', 'low');
  expect([levels(), mcu.mode.value]).toEqual(['1z', 'reset']);
  await operate('mcu', 'RST', 'released');
  expect([levels(), codes()]).toEqual(['11', []]);
  await operate('mcu', 'VCC', '2');
  expect([mcu.mode.value, codes()]).toEqual(['off', ['brown-out']]);
  await expect(operate('mcu', 'VCC', '-1')).rejects.toThrow(
    'the supply must be a number of volts from 0 to 50',
  );
  await operate('mcu', 'VCC', '5');
  await wait(ms(60));

  await expectReplay(timeline);
  const text = scenario();
  expect(text).toContain('sim.drive(parts.mcu.pins.P40, { volts: 3.3, ohms: 10000 });');
  expect(text).toContain('expect(parts.mcu.pins.P41.level).toBe(1);');
  await expectToPass('bare-chip', text);
}, 120_000);

test("a wired pin, the rail and the pins of a user's own chip can be driven too", async () => {
  writeFileSync(
    join(FOLDER, 'own.ts'),
    `import { Module, pullDown, type Simulation } from 'pinwave';
    class Own extends Module {
      readonly cpu = { registers: { pc: 0 } };
      readonly #input = this.pin('IN');
      readonly enable = this.pin('EN');
      view() {
        return { text: 'mine' };
      }
      constructor(sim: Simulation) {
        super(sim, 'own');
        sim.connect(this.#input, pullDown(1000));
        sim.connect(this.enable, sim.vcc);
      }
    }
    export default (sim: Simulation) => void new Own(sim);`,
  );
  const { timeline, viewOf, operate, level, scenario } = await open('own.ts');
  expect(viewOf('own').text).toBe('mine');
  expect([level('own', 'IN'), level('own', 'EN')]).toEqual([0, 1]);
  await operate('own', 'IN', 'high');
  await operate('own', 'sim.vcc', '0.5');
  expect([level('own', 'IN'), level('own', 'EN')]).toEqual([1, 0]);
  await expectReplay(timeline);
  expect(scenario()).toContain("sim.drive(pin('own.IN'), 1);");
  await expectToPass('own-chip', scenario());
}, 120_000);
