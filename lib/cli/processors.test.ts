import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { MHz, Simulation } from 'pinwave';
import { expect, onTestFinished, test, vi } from 'vitest';
import { loadBoard } from './board';
import { pinwave, scratch, source } from './test-kit/command';

const TOYS = JSON.stringify(fileURLToPath(new URL('../chip/test-kit/toy.ts', import.meta.url)));
const boardOf = (body: string) => `import { Module } from 'pinwave';
  import { assemble, MB89950 } from 'pinwave/mb89950';
  import { FullToy, LeastToy, SteppingToy } from ${TOYS};
  export default (sim) => { ${body} };`;

const at = scratch({
  'least.ts': boardOf("new LeastToy(sim, 'toy')"),
  'stepping.ts': boardOf("new SteppingToy(sim, 'toy')"),
  'full.ts': boardOf("new FullToy(sim, 'toy')"),
  'mixed.ts': boardOf(`new SteppingToy(sim, 'helper');
    const probe = new Module(sim, 'probe');
    probe.cpu = new MB89950(sim, 'mcu', { firmware: assemble(${JSON.stringify(source('NOP'))}) }).cpu;
    new FullToy(sim, 'toy');`),
  'muddled.ts': boardOf(`Object.assign(new LeastToy(sim, 'toy'), { mode: 'run', interrupts: { KEY: {} },
    firmware: { symbols: { main: 0 } }, inspection: { stackgrows: 'up' }, dump: () => JSON.parse('{') })`),
  'idle.asm': source('NOP'),
});

const output = async (command: string, file: string, ...args: string[]) => {
  const { code, stdout, stderr } = await pinwave(command, at(file), ...args);
  expect([code, stderr]).toEqual([0, '']);
  return stdout;
};
const json = async (file: string, ...args: string[]) =>
  JSON.parse(await output('run', file, '--json', ...args));

// Ten passes of 14 cycles and 8 instructions end at 140 µs.
const TEN_PASSES = ['--for', '140500ns'];

test('a program counter alone earns a section and a place in the JSON', async () => {
  const summary = await output('run', 'least.ts', ...TEN_PASSES);
  expect(summary).toContain('\ntoy is at 20000H\n  PC=020000\n\nPins\n  toy.led  10 edges');
  expect(await json('least.ts', ...TEN_PASSES)).toMatchObject({
    instructions: null,
    cycles: null,
    cpu: { pc: 0x20000 },
  });
});

test('with all of the contract, the summary tells all', async () => {
  const keyPress = ['--drive', 'KEY=0', '--drive', 'key=1@20500ns'];
  // The interrupt costs 4 cycles to enter, and 3 for its one instruction.
  expect(await output('run', 'full.ts', '--for', '147500ns', '--dump', 'total:2', ...keyPress)).toContain(
    [
      'toy (Toy1) is in run mode at 20000H (toy.s:1: toggle)',
      '  81 instructions in 147 cycles',
      '  PC=20000 SP=40 R0=00 R1=0A',
      '  Resets: power-on at 0 ns',
      '  Interrupts taken: KEY × 1',
    ].join('\n'),
  );
});

test('--until and --dump take symbols, registers and long addresses', async () => {
  expect(await json('full.ts', '--until', 'again', '--dump', 'total', '--dump', 'ready')).toEqual({
    timeNs: 12_000,
    instructions: 7,
    cycles: 12,
    cpu: { pc: 0x20010, sp: 0x40, r: [0, 1] },
    dumps: [
      { address: 0x10, bytes: [1] },
      { address: 0xf0, bytes: [0] },
    ],
    diagnostics: [],
  });
});

test.each([
  ['0x20000', 0],
  ['0x20018', 4000],
  ['20010H', 12_000],
])('a breakpoint at %s that is derived from steps stops where the real one does', async (address, timeNs) => {
  for (const file of ['stepping.ts', 'full.ts'])
    expect((await json(file, '--until', address)).timeNs).toBe(timeNs);
});

test('every processor is under chips, and --chip chooses among them', async () => {
  const { cpu, chips } = await json('mixed.ts', ...TEN_PASSES);
  expect(Object.keys(chips)).toEqual(['helper', 'mcu', 'toy']);
  expect([Object.keys(cpu).join(), chips.toy.cycles]).toEqual(['pc,a,t,ix,ep,sp,ps', 140]);
  expect((await json('mixed.ts', '--chip', 'toy', '--until', 'work')).timeNs).toBe(4000);
});

test('the profile follows calls that leave the stack alone, and a stack that grows up', async () => {
  const report = await output('profile', 'full.ts', ...TEN_PASSES, '--lcov', at('toy.lcov'));
  expect(report).toMatch(/work +10 +80 +57\.1 % +80\nmain +1 +60 +42\.9 % +140\n/);
  expect(report).toContain('2 bytes, up to 0042H, in main > work');
  expect(report).toMatch(/Watchdog margin +95 µs\nLine coverage +8 of 9 .*\nSupply current +about 2 mA/);
  expect(readFileSync(at('toy.lcov'), 'utf8')).toContain('DA:8,10\nDA:9,0\n');
});

test('a profile from steps alone says what it cannot know', async () => {
  const report = await output('profile', 'stepping.ts', ...TEN_PASSES);
  expect(report).toMatch(/20018H +10 +80 /);
  expect(report).toMatch(/Deepest stack +unknown: the model has no cpu\.registers\.sp/);
  expect(report).not.toMatch(/Resets|Watchdog|handlers/);
});

test('the latency is the entry, and at most the longest instruction', async () => {
  const search = ['--pin', 'key', '--edge', 'rise', '--from', '14us', '--window', '14us', '--json'];
  expect(JSON.parse(await output('latency', 'full.ts', ...search))).toMatchObject({
    minCycles: 4,
    maxCycles: 7,
  });
});

test('--chip tells whose pin a search means', async () => {
  const search = ['--pin', 'key', '--edge', 'rise', '--from', '14us', '--window', '14us', '--json'];
  expect(JSON.parse(await output('latency', 'mixed.ts', '--chip', 'toy', ...search)).maxCycles).toBe(7);
});

test("--uart talks to a user's serial port", async () => {
  const stdin = vi
    .spyOn(process, 'stdin', 'get')
    .mockReturnValue(Readable.from([Buffer.from('HAL')]) as never);
  onTestFinished(() => stdin.mockRestore());
  const { code, stdout, stderr } = await pinwave('run', at('full.ts'), '--uart', '--for', '15ms');
  expect([code, stdout]).toEqual([0, 'IBM']);
  expect(stderr).toContain('\nThe terminal of --uart received');
});

test('--x0 swings to the supply', async () => {
  const { board } = await loadBoard(at('idle.asm'), { x0: MHz(5), vcc: 3.3 });
  const sim = new Simulation();
  const { mcu } = await board(sim);
  await sim.run(150);
  expect(mcu.pins.X0.volts).toBeCloseTo(3.3, 3);
});

test('a member of the wrong kind earns a warning, and the run goes on without it', async () => {
  const { code, stdout, stderr } = await pinwave('run', at('muddled.ts'), ...TEN_PASSES);
  expect([code, stdout]).toEqual([0, await output('run', 'least.ts', ...TEN_PASSES)]);
  expect(stderr.trimEnd().split('\n')).toEqual([
    expect.stringContaining('toy.interrupts is ignored: the tools expect an object of { name, level,'),
    expect.stringContaining("toy.mode is ignored: the tools expect a signal, not 'run'"),
    expect.stringContaining('toy.firmware is ignored'),
    expect.stringContaining('toy.inspection.stackgrows is ignored; did you mean stackGrows?'),
  ]);
});

const EDGE = ['--pin', 'key', '--edge', 'rise'];

test.each([
  [
    1,
    'run',
    'least.ts',
    ['--until', '0'],
    '--until needs reaches() or cpu.step$, which the model of toy lacks',
  ],
  [1, 'run', 'least.ts', ['--dump', '0'], '--dump needs dump(), which the model of toy lacks'],
  [1, 'run', 'least.ts', ['--uart'], '--uart needs inspection.console, which the model of toy lacks'],
  [1, 'profile', 'least.ts', [], 'A profile needs cpu.step$, which the model of toy lacks'],
  [1, 'latency', 'stepping.ts', EDGE, 'A latency search needs interrupts, which the model of toy lacks'],
  [1, 'run', 'muddled.ts', ['--dump', '0'], 'error: toy.dump() failed: '],
  [1, 'run', 'stepping.ts', ['--until', 'main'], "toy's firmware has no symbol main"],
  [
    1,
    'run',
    'stepping.ts',
    ['--until', '0x20001', ...TEN_PASSES],
    'not reached in 140.5 µs; toy is at 20000H',
  ],
  [1, 'run', 'full.ts', ['--dump', 'totl'], 'did you mean total?'],
  [1, 'run', 'full.ts', ['--dump', 'work'], 'work is not an address from 0 to 0x00FF'],
  [1, 'run', 'full.ts', ['--dump', 'STATUS:17'], 'toy has no memory at 0100H'],
  [2, 'run', 'full.ts', ['--until', '0x40000'], 'an address from 0 to 0x3FFFF'],
  [1, 'run', 'full.ts', ['--drive', 'kye=1'], 'There is no pin kye on toy; did you mean key?'],
  [1, 'latency', 'mixed.ts', EDGE, 'Several chips have a pin key: say helper.key or toy.key'],
])('exit %i for %s %s %j', async (expected, command, file, args, message) => {
  const { code, stderr } = await pinwave(command, at(file), ...args);
  expect(stderr).toContain(message);
  expect(code).toBe(expected);
});
