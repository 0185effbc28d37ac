import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { Simulation } from 'pinwave';
import { expect, test, vi } from 'vitest';
import { importModule } from '../../loader/import-module';
import { Session } from '../../workbench/session/session';
import { pinwave, scratch, source } from '../test-kit/command';
import { loadSource } from './source';

const at = scratch({
  'nap.asm': source(` MOVW SP,#0180H
    MOVW A,#0030H
    MOVW PS,A
    MOV TBTC,#00001001B
    MOV ILR2,#11011111B
  nap: MOV STBC,#01010000B
  woken: MOV 80H,#7
    MOV A,80H`),
  'count.asm': source('next: INCW A\n MOVW 80H,A\n JMP next'),
  'float.asm': source(
    ' MOV ILR1,#0\n MOV EIC,#3\n SETI\n BBC P30,idle\nidle: JMP idle\nonEdge: CLRB EIR0\n RETI\n ORG 0FFFAH\n DW onEdge\n ORG 0F000H',
  ),
  'typo.asm': source(' JMP nowhere'),
  'typo.ts': `import { loadFirmware } from 'pinwave/mb89950';
    export default () => loadFirmware(new URL('typo.asm', import.meta.url));`,
  'board.ts': 'export default () => {};',
  'empty/notes.txt': '',
});

async function open(options = {}) {
  const loaded = await loadSource({ file: at('nap.asm'), options }, () => undefined);
  const setup = { running: false, flatOut: true, stops: [] };
  const session = await Session.open(loaded, setup, () => undefined);
  const state = () => session.update().state;
  const command = async (type, more = {}) => {
    const reply = await session.command({ type, chip: 0, ...more });
    await vi.waitUntil(() => state().activity === 'paused', { timeout: 60_000, interval: 2 });
    return reply;
  };
  return { command, state, pc: () => state().chips[0].pc };
}

test('steps back retrace the steps on, across a sleep and the reset', async () => {
  const { command, state, pc } = await open();
  const place = () => ({ time: state().time, pc: pc(), cpu: state().chips[0].cpu });
  const places = [place()];
  for (let n = 0; n < 9; n++) places.push(await command('step').then(place));
  const addresses = [0xe000, 0xe003, 0xe006, 0xe007, 0xe00a, 0xe00d, 0xe010, 0xe013, 0xe015];
  expect(places.slice(1).map(({ pc }) => pc)).toEqual(addresses);
  expect(places[8].time - places[7].time).toBeGreaterThan(20e6);
  for (const earlier of places.toReversed().slice(1))
    expect(await command('back').then(place)).toEqual(earlier);
});

test('a page that asks or pauses in the middle of a stride gets what a replay gives', async () => {
  const loaded = await loadSource({ file: at('count.asm'), options: {} }, () => undefined);
  let arrive;
  const arrived = new Promise((resolve) => (arrive = resolve));
  // Strides have grown long by 100 ms. From there each tick holds the thread until the message is in.
  const board = async (sim) => {
    await loaded.board(sim);
    const tick = sim.timer(() => {
      if (arrive) setImmediate(arrive);
      if (arrive) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      if (sim.now() < 101e6) tick.after(1001);
    });
    tick.at(100e6);
  };
  const setup = { running: true, flatOut: true, stops: [] };
  const session = await Session.open({ ...loaded, board }, setup, () => undefined);
  await arrived;
  arrive = undefined;
  const { state: seen, tracks } = session.update();
  expect([seen.end, tracks[0].until]).toEqual([seen.time, seen.time]);

  await session.command({ type: 'pause' });
  expect(session.update().state).toMatchObject({ activity: 'paused', time: seen.time, chips: seen.chips });
  await session.command({ type: 'seek', time: 0 });
  await session.command({ type: 'seek', time: seen.time });
  expect(session.update().state).toMatchObject({ time: seen.time, chips: seen.chips });
});

test('a read watchpoint lets the write pass', async () => {
  const { command, state } = await open();
  await command('watchpoint', { where: '80H', on: 'read', set: true });
  await command('run');
  expect(state().note).toBe('Watchpoint on 80H: E013H reads 07H');
});

test.each([
  ['breakpoint', { where: 'nowhere' }, 'nap.asm has no symbol nowhere'],
  ['step', { chip: 1 }, 'The board has no such processor'],
  ['seek', { time: 'soon' }, 'A time must be a number'],
  ['trace', { id: 'mcu.P99', shown: true }, expect.stringContaining('no pin, signal or variable mcu.P99')],
  [
    'trace',
    { id: 'mcu.mdoe', shown: true },
    'There is no pin, signal or variable mcu.mdoe; did you mean mcu.mode?',
  ],
  ['trace', { id: 'PDR4', shown: true }, expect.stringContaining('PDR4 is an I/O register')],
  ['breakpoint', { where: 'nap.asm:99' }, 'The firmware has no code in nap.asm from line 99 on'],
  ['control', { part: 'mcu', control: 1, value: 1 }, 'mcu has no control 1 that takes 1'],
  ['dance', {}, 'There is no such command'],
])('a wrong %s is answered with the cause', async (type, more, error) => {
  expect(await (await open()).command(type, more)).toEqual({ error });
});

test("a scenario for bare firmware builds the chip with the command's options", async () => {
  const { command } = await open({ x0: 4e6, fill: 'random', pullUps: ['P40'], seed: 7 });
  await command('breakpoint', { where: 'done', set: true });
  await command('run');
  const { text } = await command('scenario');
  expect(text).toContain('.cpu.registers.pc).toBe(0xe015)');

  // It is run here with this file's own expect, in place of a second vitest.
  const adapted = text.replace(
    /^import .*'vitest';/,
    'export let body; const test = (_, given) => (body = given);',
  );
  writeFileSync(at('copied.ts'), adapted);
  vi.stubGlobal('expect', expect);
  const before = expect.getState().assertionCalls;
  await (await importModule(at('copied.ts'))).exports.body();
  expect(expect.getState().assertionCalls - before).toBe(4);
});

test.each([
  [['view', at('missing.ts')], 1, 'missing.ts: no such file'],
  [['view', at('empty')], 1, 'this folder has no board.ts'],
  [['view', at('board.ts'), '--clock', '4MHz'], 2, '--clock: only for firmware without a board'],
  [['view', at('board.ts'), '--port', '70000'], 2, 'A port is a number up to 65535'],
  [['run', at('nap.asm'), '--html', at('nap.asm')], 1, 'this is an input'],
  [['run', at('nap.asm'), '--html', at('x'), '--vcd', at('x')], 2, '--html and --vcd name one file'],
])('wrong usage is refused (%#)', async (args, code, message) => {
  expect(await pinwave(...args)).toMatchObject({ code, stderr: expect.stringContaining(message) });
  expect(existsSync(at('x'))).toBe(false);
});

test('a run that fails still leaves its report, with the chosen traces', async () => {
  const args = ['--until', 'done', '--for', '60ms', '--trace', 'RST', '--html', at('out/report.html')];
  expect((await pinwave('run', at('nap.asm'), ...args)).code).toBe(1);
  const data = /id="report">(.*?)<\/script>/.exec(readFileSync(at('out/report.html'), 'utf8'))[1];
  const { state, tracks } = JSON.parse(data);
  expect(state.error).toContain('done was not reached in 60 ms');
  expect(tracks.map(({ id }) => id)).toEqual(['mcu.mode', 'mcu.handler', 'mcu.RST']);
  // The stabilisation wait is 2^18 oscillations at 5 MHz.
  expect(tracks[2]).toMatchObject({ gaps: [0, 52_428_800], values: [0, 1] });
});

test("a report's findings name the firmware without its folder", async () => {
  const args = [
    '--for',
    '61ms',
    '--drive',
    'P46=0@0ms',
    '--drive',
    'P46=1@60ms',
    '--html',
    at('out/float.html'),
  ];
  await pinwave('run', at('float.asm'), ...args);
  const page = readFileSync(at('out/float.html'), 'utf8');
  const { state } = JSON.parse(/id="report">(.*?)<\/script>/.exec(page)[1]);
  expect(state.diagnostics[0].message).toContain(', float.asm:');
  expect(state.latencies[0].worst.explanation).toContain('(float.asm:');
  expect(page).not.toContain(at('float.asm'));
});

test("a mistake in a board's firmware begins with its own place", async () => {
  const { board, explain } = await loadSource({ file: at('typo.ts'), options: {} }, () => undefined);
  const { message } = await board(new Simulation()).catch(explain);
  expect(message).toMatch(/^[^:]*typo\.asm:\d+:\d+: undefined symbol nowhere/);
});
