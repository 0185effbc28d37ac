import { Module } from 'pinwave';
import { expect, test, vi } from 'vitest';
import mixed from '../../../tools/browser/mixed/board';
import { Session } from './session';

const [SUMMER, STUB] = [1, 2];

async function open(board = mixed, stops = []) {
  const source = { name: 'test', board, definition: [], explain: (error) => error };
  const session = await Session.open(source, { running: false, flatOut: true, stops }, () => undefined);
  const state = () => session.update().state;
  const command = async (type, chip, more = {}) => {
    const reply = await session.command({ type, chip, set: true, ...more });
    await vi.waitUntil(() => state().activity === 'paused', { timeout: 60_000, interval: 2 });
    return reply;
  };
  return { session, command, state };
}

test('a model without breakpoints of its own stops by its steps, and again after a reload', async () => {
  const { session, command } = await open();
  await command('step', SUMMER);
  await command('breakpoint', SUMMER, { where: 'again' });
  const reloaded = await open(mixed, session.setup.stops);
  await reloaded.command('step', SUMMER);
  expect(reloaded.state().chips[SUMMER].breakpoints).toEqual([0x10000]);
  await command('run');
  expect(session.update().state).toMatchObject({ time: 300_000, note: 'Breakpoint at again' });
});

test.each([
  ['step', STUB, '', 'A step needs cpu.step$, which the model of stub lacks'],
  ['back', STUB, '', 'Going back needs cpu.step$, which the model of stub lacks'],
  ['breakpoint', STUB, '7', 'A breakpoint needs reaches() or cpu.step$, which the model of stub lacks'],
  ['watchpoint', SUMMER, 'sum', 'A watchpoint needs cpu.access$, which the model of summer lacks'],
  ['memory', SUMMER, 'again', 'again is not an address from 0 to 0x0027'],
  ['breakpoint', SUMMER, '20000', 'is not an address from 0 to 0x1FFFF'],
])('a %s that the model cannot give is refused, and the board runs on', async (type, chip, where, cause) => {
  const { command, state } = await open();
  expect((await command(type, chip, { where })).error).toContain(cause);
  await command('step', SUMMER);
  expect(state()).toMatchObject({ time: 100_000, error: undefined });
});

test("stops that were another processor's are dropped", async () => {
  const stops = { breakpoints: [{ offset: 7 }], watchpoints: [{ name: '20', address: 0x20, on: 'read' }] };
  const { state } = await open(mixed, [undefined, undefined, stops]);
  expect(state().chips[STUB]).toMatchObject({ breakpoints: [], watchpoints: [] });
});

test('memory that refuses to be read shows why', async () => {
  const dump = (address) => {
    throw new Error(`nothing at ${address}`);
  };
  const { state } = await open((sim) =>
    Object.assign(new Module(sim, 'cpu'), { cpu: { registers: { pc: 0 } }, dump }),
  );
  expect(state().chips[0].memory).toEqual({ start: 0, bytes: [], labels: [], fault: 'nothing at 0' });
});

test('only what a model tells gets a lane', async () => {
  const { session } = await open();
  const ids = session.update().tracks.map(({ id }) => id);
  expect(ids).toEqual(['mcu.mode', 'mcu.handler', 'mcu.P42', 'summer.OUT', 'summer.lowBits']);
});
