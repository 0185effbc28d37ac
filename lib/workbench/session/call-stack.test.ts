import fc from 'fast-check';
import { Module, ms, Simulation, snapshot, us } from 'pinwave';
import { map } from 'rxjs';
import { describe, expect, test } from 'vitest';
import foreignCpu from '../../../scenarios/foreign-cpu/board';
import { FullToy, SteppingToy } from '../../chip/test-kit/toy';
import { boardInC, boardWith, debug } from './test-kit/debugging';
import { nestedInterrupts, recursion, stackTricks, twoTasks } from './test-kit/programs';

test('each frame stands at its call, whatever else is pushed', async () => {
  const { runTo, chip } = await debug(recursion);
  await runTo('bottom');
  // The start takes 7 bytes, so `call` is at E009, `again` at E013 and `bottom` at E018.
  expect(chip().callStack.frames).toMatchObject([
    { kind: 'call', name: 'down', label: 'bottom', address: 0xe018 },
    { kind: 'call', name: 'down', label: 'again', address: 0xe013 },
    { kind: 'call', name: 'down', label: 'again', address: 0xe013 },
    { kind: 'reset', name: 'reset', label: 'call', address: 0xe009 },
  ]);
});

test('nested handlers are frames, also after a step back and a seek', async () => {
  const { runTo, chip, routines, command, state } = await debug(nestedInterrupts);
  await runTo('note');
  const { time } = state();
  expect(chip().callStack.frames.map(({ kind, name }) => `${kind} ${name}`)).toEqual([
    'call note',
    'interrupt onBeat',
    'interrupt onTick',
    'call wait',
    'reset reset',
  ]);
  await command('back');
  expect(routines()).toEqual(['onBeat', 'onTick', 'wait', 'reset']);
  await runTo('back');
  expect(routines()).toEqual(['reset']);
  await command('seek', { time });
  expect(routines()).toEqual(['note', 'onBeat', 'onTick', 'wait', 'reset']);
  await command('reset');
  expect(chip().callStack).toEqual({ frames: [], remark: 'The program has not started.' });
});

test("the chip's own reset ends every frame", async () => {
  const { runTo, routines } = await debug(boardWith('main: CALL boom\n NOP\nboom: MOV STBC,#0\n JMP boom'));
  await runTo('boom');
  expect(routines()).toEqual(['boom', 'reset']);
  await runTo('reset');
  expect(routines()).toEqual(['reset']);
});

test.each([
  ['a jump by RET', 'case', ['table', 'reset']],
  ['a return past inline data', 'third', ['reset']],
  ['a return address that is put back', 'fourth', ['reset']],
  ['a return to the caller of the caller', 'fifth', ['reset']],
  ['a stack pointer that is loaded anew', 'anew', ['reset']],
])('it is right after %s', async (_, label, expected) => {
  const { runTo, routines } = await debug(stackTricks);
  await runTo(label);
  expect(routines()).toEqual(expected);
});

test('a call to the next address is no push', async () => {
  const { runTo, routines, command, label } = await debug(
    boardWith('main: CALL twice\n JMP main\ntwice: CALL once\nonce: PUSHW A\nmiddle: POPW A\n RET'),
  );
  await runTo('middle');
  expect(routines()).toEqual(['once', 'twice', 'reset']);
  await runTo('twice');
  await command('over');
  expect([label(), routines()]).toEqual(['once', ['twice', 'reset']]);
});

test('each task gets its own frames back', async () => {
  const { runTo, routines, chip } = await debug(twoTasks);
  for (let round = 0; round < 2; round++) {
    await runTo('backA');
    expect(routines()).toEqual(['workA', 'reset']);
    await runTo('backB');
    expect(routines()).toEqual(['workB', 'taskB']);
    expect(chip().callStack.remark).toBe('Its callers are not known.');
  }
});

test('a deep stack lists its innermost frames', async () => {
  const { runTo, chip } = await debug(
    boardWith('main: MOV R0,#110\n MOVW SP,#0280H\ndown: DEC R0\n BEQ done\n CALL down\ndone: JMP done'),
  );
  await runTo('done');
  expect(chip().callStack.frames).toHaveLength(100);
  expect(chip().callStack.remark).toBe('And 10 more, not listed.');
});

test('in C, a frame has its function and its line', async () => {
  const { runTo, chip } = await debug(await boardInC());
  await runTo('bump');
  expect(chip().callStack.frames).toMatchObject([
    { name: 'bump', source: 'counter.c:7' },
    { name: 'main', source: 'counter.c:13' },
  ]);
});

test('at any time in translated code, the frames are the return addresses in memory', async () => {
  const { command, send, state, chip, register, session } = await debug(
    boardWith('main: MOV R0,#5\n CALL down\n JMP main\ndown: DEC R0\n BEQ up\n CALL down\nup: RET'),
  );
  await send('run');
  await expect.poll(() => state().time).toBeGreaterThan(ms(100));
  await command('pause');
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: ms(60), max: ms(100) }), async (time) => {
      await command('seek', { time });
      // From the start of a step, since a CALL under way has written to the stack already.
      await command('step');
      const bytes = session.probes.target(0).dump(register('SP'), 0x180 - register('SP'), 'The test');
      const calls = bytes.flatMap((high, n) => (n % 2 === 0 ? high * 256 + bytes[n + 1] - 3 : []));
      expect(
        chip()
          .callStack.frames.slice(1)
          .map(({ address }) => address),
      ).toEqual(calls);
    }),
    { seed: 15, numRuns: 20 },
  );
});

test('following calls changes no result', async () => {
  const { runTo, state, session } = await debug(nestedInterrupts);
  await runTo('rest');
  const sim = new Simulation();
  const mcu = nestedInterrupts(sim);
  await sim.until(mcu.reaches('rest'), { within: ms(100) });
  expect(state().time).toBe(sim.now());
  expect(snapshot(session.probes.target(0).chip)).toEqual(snapshot(mcu));
});

test('the callers of a board that has run before it is shown are said to be unknown', async () => {
  const { chip } = await debug(async (sim) => {
    await sim.until(recursion(sim).reaches('bottom'), { within: ms(100) });
  });
  expect(chip().callStack).toMatchObject({
    frames: [{ name: 'bottom' }],
    remark: 'Its callers are not known.',
  });
});

describe('on another processor', () => {
  test('calls are followed on request, from the start, and the choice is kept', async () => {
    const { runTo, routines, command, session } = await debug((sim) => new FullToy(sim, 'toy'));
    await runTo('work');
    expect(routines()).toBeUndefined();
    await command('calls', { follow: true });
    expect(routines()).toEqual(['work', 'main']);
    await command('reset');
    await runTo('work');
    expect(routines()).toEqual(['work', 'main']);
    expect(session.setup.followsCalls).toBe(true);
    await command('calls', { follow: false });
    expect(routines()).toBeUndefined();
  });

  test('a flow is enough without a stack pointer', async () => {
    const { runTo, routines } = await debug((sim) => new SteppingToy(sim, 'toy'), { followsCalls: true });
    await runTo('20018');
    expect(routines()).toEqual(['20018H', '20000H']);
    await runTo('20010');
    expect(routines()).toEqual(['20000H']);
  });

  test("an AVR's handler is a frame", async () => {
    const { command, chip, session } = await debug(foreignCpu, { followsCalls: true });
    await command('breakpoint', { where: '4' });
    await command('run');
    expect(chip().callStack.frames.map(({ kind }) => kind)).toEqual(['interrupt', 'reset']);
    await command('out');
    expect(chip().callStack.frames.map(({ kind }) => kind)).toEqual(['reset']);
    expect(session.probes.target(0).chip.cpu.registers.sp).toBe(0x8ff);
  });

  test('a model with neither says so', async () => {
    const board = (sim) =>
      Object.assign(new Module(sim, 'bare'), {
        cpu: {
          registers: { pc: 0 },
          step$: sim.after(us(1)).pipe(map(() => ({ kind: 'instruction', pc: 0, cycles: 1 }))),
        },
      });
    const { command, chip, state, send } = await debug(board, { followsCalls: true });
    await command('over');
    expect(state().note).toBe('One instruction only: the model of bare does not tell its calls');
    expect(chip().callStack.remark).toContain('needs cpu.registers.sp or a flow');
    expect((await send('out')).error).toContain('Stepping out needs cpu.registers.sp or a flow');
  });
});
