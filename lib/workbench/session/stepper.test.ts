import { ms } from 'pinwave';
import { describe, expect, test } from 'vitest';
import { FullToy, LeastToy } from '../../chip/test-kit/toy';
import { boardInC, boardWith, debug } from './test-kit/debugging';
import { nestedInterrupts, recursion, stackTricks, twoTasks } from './test-kit/programs';

describe('step over', () => {
  test('is one instruction where there is no call', async () => {
    const { runTo, command, label } = await debug(recursion);
    await runTo('main');
    await command('over');
    expect(label()).toBe('call');
  });

  test('ends in the same activation of a recursive routine', async () => {
    const { runTo, command, label, routines } = await debug(recursion);
    await runTo('call');
    await command('step');
    await runTo('again');
    await command('over');
    expect([label(), routines()]).toEqual(['after', ['down', 'reset']]);
  });

  test('lets the handlers run that interrupt the call', async () => {
    const { runTo, command, label, state } = await debug(nestedInterrupts, { flatOut: false });
    await runTo('call');
    await command('over');
    expect([label(), state().note]).toEqual(['back', '']);
  });

  test('wakes a sleeping CPU through its handler, and runs the next instruction', async () => {
    const { runTo, command, label, chip } = await debug(nestedInterrupts);
    await runTo('back');
    await command('over');
    expect([label(), chip().mode]).toEqual(['woken', 'sleep']);
    await command('over');
    expect([label(), chip().mode]).toEqual(['rest', 'run']);
  });

  test('gives way to a breakpoint inside the call, and is then forgotten', async () => {
    const { runTo, command, label, state } = await debug(nestedInterrupts);
    await runTo('call');
    await command('breakpoint', { where: 'note' });
    await command('over');
    expect(state().note).toBe('Breakpoint at note');
    await command('breakpoint', { where: 'note', set: false });
    await runTo('rest');
    expect(label()).toBe('rest');
  });

  test('comes back from routines that play with their return address', async () => {
    const { runTo, command, label } = await debug(stackTricks);
    await runTo('main');
    for (const next of ['second', 'third', 'fourth', 'fifth']) {
      await command('over');
      expect(label()).toBe(next);
    }
  });

  test('waits for its own task', async () => {
    const { runTo, command, label } = await debug(twoTasks);
    await runTo('workB');
    await command('over');
    expect(label()).toBe('backB');
  });

  test('a call that never returns can be paused, and a second step does not disturb it', async () => {
    const { runTo, send, command, state, routines } = await debug(
      boardWith('main: CALL stuck\n NOP\nstuck: JMP stuck'),
    );
    await runTo('main');
    await send('over');
    await send('over');
    await send('breakpoint', { where: 'reset' });
    const { time } = state();
    await expect.poll(() => state().time, { timeout: 30_000 }).toBeGreaterThan(time + ms(10));
    expect(state()).toMatchObject({ activity: 'running', note: 'Stepping over' });
    await command('pause');
    expect(routines()).toEqual(['stuck', 'reset']);
  });

  test('Reset calls it off', async () => {
    const { runTo, send, state } = await debug(boardWith('main: CALL stuck\n NOP\nstuck: JMP stuck'));
    await runTo('main');
    await send('over');
    await send('reset');
    expect(state()).toMatchObject({ activity: 'paused', time: 0 });
  });

  test("the chip's own reset ends it", async () => {
    const { runTo, command, label, state } = await debug(
      boardWith('main: CALL boom\n NOP\nboom: MOV STBC,#0\n JMP boom'),
    );
    await runTo('main');
    await command('over');
    expect([label(), state().note]).toEqual(['reset', 'A reset came before the return']);
  });
});

describe('step out', () => {
  test('leaves one activation of a recursive routine', async () => {
    const { runTo, command, label, routines } = await debug(recursion);
    await runTo('again');
    await command('out');
    expect([label(), routines()]).toEqual(['back', ['reset']]);
    await runTo('bottom');
    await command('out');
    expect([label(), routines()]).toEqual(['after', ['down', 'down', 'reset']]);
  });

  test('leaves nested handlers one by one, and has nowhere to go from the outermost code', async () => {
    const { runTo, command, send, label } = await debug(nestedInterrupts);
    await runTo('onBeat');
    for (const next of ['hold', 'wait', 'back']) {
      await command('out');
      expect(label()).toBe(next);
    }
    expect(await send('out')).toEqual({ error: 'This routine has no caller to step out to' });
  });

  test('follows a routine that returns to the caller of its caller', async () => {
    const { runTo, command, label } = await debug(stackTricks);
    await runTo('inner');
    await command('out');
    expect(label()).toBe('fifth');
  });
});

test('in C, steps go by line, and into a function only when asked', async () => {
  const { runTo, command, chip } = await debug(await boardInC());
  const lineAfter = async (type) => command(type).then(() => chip().callStack.frames[0].source);
  await runTo('main');
  expect(await lineAfter('over')).toBe('counter.c:13');
  expect(await lineAfter('into')).toBe('counter.c:7');
  expect(await lineAfter('over')).toBe('counter.c:8');
  expect(await lineAfter('out')).toBe('counter.c:13');
  // The loop is one line, and calls twice more.
  expect(await lineAfter('over')).toBe('counter.c:15');
  expect(chip().variables.find(({ name }) => name === 'bump::calls').text).toBe('3');
});

test('another processor steps over without a replay, and out after one', async () => {
  const { runTo, command, label, routines } = await debug((sim) => new FullToy(sim, 'toy'));
  await command('step');
  await command('over');
  expect([label(), routines()]).toEqual(['again', undefined]);
  await runTo('work');
  await command('out');
  expect([label(), routines()]).toEqual(['again', ['main']]);
});

test('a model without steps refuses', async () => {
  const { send } = await debug((sim) => new LeastToy(sim, 'toy'));
  expect((await send('over')).error).toBe('Stepping over needs cpu.step$, which the model of toy lacks');
});
