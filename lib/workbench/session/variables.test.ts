import { Module, parseVcd, Simulation, us, variableOf } from 'pinwave';
import { describe, expect, test } from 'vitest';
import { tracedChannels } from '../../cli/traced';
import { idOf } from './channels';
import { boardInC, boardWith, debug } from './test-kit/debugging';

/** `total` goes 00FE, 00FF, 0100. */
const counting = boardWith(`
limit   EQU  90H
main:   MOVW A,#00FEH
        MOVW total,A
        INCW A
        MOVW total,A
        INCW A
        MOVW total,A
        MOV  mode,#7
done:   JMP  done
        ORG  80H
total:  RB   2
mode:   RB   1`);

const withBits = boardWith(`
tries   EQU  10
delay   EQU  5000
spare   EQU  90H
TBTC    EQU  0AH
ready   EQU  flags:3
busy    EQU  flags:2
main:   MOV  flags,#1
        SETB flags:3
        MOV  TBTC,#2
done:   JMP  done
        ORG  80H
flags:  RB   1`);

const readings = (variables) => variables.map(({ name, type, text, hex }) => [name, type, text, hex]);

describe('the watch list', () => {
  test('starts with the labels in RAM, and a label takes a size in its place', async () => {
    const { runTo, chip, command, session } = await debug(counting);
    await runTo('done');
    expect(session.update().board.chips[0].variableNames).toEqual(['total', 'mode', 'limit']);
    expect(readings(chip().variables)).toEqual([
      ['total', 'byte', '1', '01'],
      ['mode', 'byte', '7', '07'],
    ]);
    await command('variable', { where: 'total:word' });
    await command('variable', { where: 'mode', set: false });
    await command('variable', { where: 'total+2' });
    expect(readings(chip().variables)).toEqual([
      ['total:word', 'word', '256', '0100'],
      ['total+2', 'byte', '7', '07'],
    ]);
  });

  test('shows a bit as 0 or 1, and traces it as a level', async () => {
    const { runTo, chip, command, session } = await debug(withBits, { traces: [] });
    await runTo('done');
    for (const where of ['flags:3', 'flags:2', 'TBTC.TBC', 'tbc0', 'TBC1', 'ready', 'busy'])
      await command('variable', { where });
    expect(readings(chip().variables)).toEqual([
      ['flags', 'byte', '9', '09'],
      ['flags:3', 'bit', '1', undefined],
      ['flags:2', 'bit', '0', undefined],
      ['TBTC.TBC', '2 bits', '2', '2'],
      ['tbc0', 'bit', '0', undefined],
      ['TBC1', 'bit', '1', undefined],
      ['ready', 'bit', '1', undefined],
      ['busy', 'bit', '0', undefined],
    ]);
    await command('trace', { id: 'flags:3', shown: true });
    expect(session.update().tracks).toMatchObject([{ id: 'mcu:flags:3', kind: 'logic', values: [0, 1] }]);
  });

  test('takes a constant only if it can be an address', async () => {
    const { send } = await debug(withBits);
    const errorOf = async (where) => (await send('variable', { where })).error;
    expect(await errorOf('tries')).toContain('tries is 10, which is no address in RAM');
    expect(await errorOf('delay:word')).toContain('delay is 5000, which is no address in RAM');
    for (const where of ['spare', 'TBTC', 'done', 'tries:0']) expect(await errorOf(where)).toBeUndefined();
  });

  test('shows C by its types', async () => {
    const { runTo, chip, command } = await debug(await boardInC());
    await runTo('done');
    await command('variable', { where: 'log.slot[1]' });
    const named = (wanted) => chip().variables.find(({ name }) => name === wanted);
    const [total, slot, bits] = named('log').parts;
    expect(readings([total, slot.parts[1], bits.parts[1], named('scale'), named('log.slot[1]')])).toEqual([
      ['log.total', 'int', '-600', 'FDA8'],
      ['log.slot[1]', 'unsigned char', '7', '07'],
      ['log.bits.trend', expect.stringContaining('char'), '-2', '6'],
      ['scale', 'float', '1.5', undefined],
      ['log.slot[1]', 'unsigned char', '7', '07'],
    ]);
    expect(bits.text).toBe('{0, -2}');
  });

  test('is kept over a reload, and tells of a name that is gone', async () => {
    const { command, session } = await debug(counting);
    await command('variable', { where: 'total:word' });
    const { chip } = await debug(boardWith('main: JMP main\n ORG 84H\ntotal: RB 2'), session.setup);
    expect(chip().variables).toMatchObject([
      { name: 'total:word', address: 0x84 },
      { name: 'mode', fault: expect.stringContaining('has no symbol mode') },
    ]);
  });

  test.each([
    ['lgo', 'has no symbol lgo; did you mean log?'],
    ['log.totl', 'which has no member totl; did you mean total?'],
    ['log.slot[3]', 'so it has no element 3'],
    ['main', 'main is a function, not a variable'],
    ['FFFF:word', 'goes past the end of memory'],
  ])('refuses %s', async (where, cause) => {
    const { send, chip } = await debug(await boardInC());
    expect((await send('variable', { where })).error).toContain(cause);
    expect(chip().variables).toHaveLength(4);
  });
});

test('the memory window has the labels and registers that lie in it', async () => {
  const { chip, command } = await debug(counting);
  expect(chip().memory.labels).toEqual([
    [0x80, 'total'],
    [0x82, 'mode'],
  ]);
  await command('memory', { where: '0' });
  expect(chip().memory.labels).toContainEqual([0x0a, 'TBTC']);
});

describe('a trace of a variable', () => {
  const trackOf = (session, wanted) => session.update().tracks.find(({ id }) => id === wanted);

  test('comes with its past, shows no half-written word, and reaches the VCD and a reload', async () => {
    const { runTo, command, session } = await debug(counting, { traces: [] });
    await runTo('done');
    await command('trace', { id: 'total:word', shown: true });
    const { values, gaps } = trackOf(session, 'mcu:total:word');
    expect(values).toEqual(['0000', '00FE', '00FF', '0100']);
    // INCW takes 3 cycles and MOVW ext,A takes 5, at 800 ns each.
    expect(gaps.slice(2)).toEqual([6400, 6400]);
    const bit8 = parseVcd(await command('vcd')).variables.find(({ path }) => path === 'mcu.total_word[8]');
    expect(bit8.values.slice(-2)).toEqual([0, 1]);

    const reloaded = await debug(counting, session.setup);
    await reloaded.runTo('done');
    expect(trackOf(reloaded.session, 'mcu:total:word').values).toEqual(values);
    const edited = await debug(boardWith('main: JMP main'), session.setup);
    expect(edited.session.update().tracks).toEqual([]);
  });

  test('is a plot if it has a sign', async () => {
    const { runTo, command, session } = await debug(await boardInC());
    await command('trace', { id: 'mcu:log.total', shown: true });
    await runTo('done');
    const { kind, values } = trackOf(session, 'mcu:log.total');
    expect([kind, values.slice(-3)]).toEqual(['number', [-200, -400, -600]]);
  });

  test.each([
    ['log', 'log is struct log: trace a part of it, such as log.total'],
    ['mcu:TBTC', 'TBTC is an I/O register'],
    ['calls', 'write start::calls or bump::calls'],
    ['nothing', 'There is no pin, signal or variable nothing'],
  ])('refuses %s', async (id, cause) => {
    const { send } = await debug(await boardInC());
    expect((await send('trace', { id, shown: true })).error).toContain(cause);
  });

  test("can be named by --trace, after the board's own names", () => {
    const sim = new Simulation();
    const { pins } = counting(sim);
    const names = ['P41', 'total:word', 'mode', 'mcu:mode'];
    expect(tracedChannels(sim, [pins.P41], names).map(idOf)).toEqual([
      'mcu.P41',
      'mcu:total:word',
      'mcu:mode',
    ]);
    expect(() => tracedChannels(sim, [], ['mcu.watchdgo'])).toThrow('did you mean mcu.watchdog?');
    expect(() => tracedChannels(sim, [], ['totl'])).toThrow('did you mean the variable total?');
  });
});

test('a little-endian model without accesses is read in its own order, after each step', async () => {
  const sim = new Simulation();
  const memory = [0x34, 0x12];
  const module = new Module(sim, 'cpu');
  const steps = module.event('step');
  const chip = Object.assign(module, {
    cpu: { registers: { pc: 0 }, step$: steps.event$ },
    inspection: { byteOrder: 'little' },
    dump: (address, length) => memory.slice(address, address + length),
  });
  const values = [];
  sim.on(variableOf(chip, 0, { bytes: 2 }).value$, (value) => values.push(value));
  await sim.run(us(1));
  memory[0]++;
  steps.notify({ kind: 'instruction', pc: 0, cycles: 1 });
  await sim.run(us(1));
  expect(values).toEqual([0x1234, 0x1235]);
});
