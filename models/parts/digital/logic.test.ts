import { describe, expect, test } from 'vitest';
import { kHz, measureWave, ms, recordEdges, Simulation, us } from 'pinwave';
import { ClockSource, DFlipFlop, HC165, HC595, LogicGate } from 'pinwave/parts';
import 'pinwave/vitest';

const levels = (...pins) => pins.map((pin) => (Number.isNaN(pin.volts) ? 'z' : pin.level)).join('');

/** Each word of `rows` gives the inputs their levels for 1 µs. The result has a word of outputs for each. */
async function table(sim, inputs, outputs, rows) {
  const results = [];
  for (const row of rows.split(' ')) {
    inputs.forEach((pin, n) => sim.drive(pin, row[n] === 'z' ? 'z' : Number(row[n])));
    await sim.run(us(1));
    results.push(levels(...outputs));
  }
  return results.join(' ');
}

describe('a gate', () => {
  test.each([
    ['and', '0 0 0 1 0 x x'],
    ['nand', '1 1 1 0 1 x x'],
    ['or', '0 1 1 1 x 1 x'],
    ['nor', '1 0 0 0 x 0 x'],
    ['xor', '0 1 1 0 x x x'],
    ['xnor', '1 0 0 1 x x x'],
    ['buffer', '0 0 1 1 0 1 x'],
    ['not', '1 1 0 0 1 0 x'],
  ])('%s', async (type, outputs) => {
    const sim = new Simulation();
    const { pins } = new LogicGate(sim, 'gate', { type });
    expect(await table(sim, pins.in, [pins.out], '00 01 10 11 0z 1z zz')).toBe(outputs);
  });

  test('with a delay makes no edge at start-up, and swallows shorter pulses', async () => {
    const sim = new Simulation();
    const { pins } = new LogicGate(sim, 'gate', { type: 'not', delay: 10 });
    const recorder = recordEdges(pins.out);
    for (const [level, length] of [
      [0, 100],
      [1, 9],
      [0, 91],
      [1, 11],
      [0, 100],
    ]) {
      sim.drive(pins.in[0], level);
      await sim.run(length);
    }
    expect(recorder.edges).toEqual([
      { timeNs: 210, level: 0 },
      { timeNs: 221, level: 1 },
    ]);
  });

  test('that feeds itself oscillates at twice its delay', async () => {
    const sim = new Simulation();
    const { pins } = new LogicGate(sim, 'gate', { type: 'nand', inputs: 3, delay: 7 });
    sim.connect(pins.out, pins.in[2]);
    await table(sim, pins.in.slice(0, 2), [], '01 11');
    expect(await measureWave(pins.out, { periods: 3, within: us(1) })).toHavePeriod(14);
  });
});

describe('a flip-flop', () => {
  function bench() {
    const sim = new Simulation();
    const { d, clk, nSet, nReset, q, nQ } = new DFlipFlop(sim, 'ff').pins;
    return { sim, run: (rows) => table(sim, [d, clk, nSet, nReset], [q, nQ], rows) };
  }

  test('takes d at a rise only', async () => {
    expect(await bench().run('1111 1011 1111 0111 0011 0111')).toBe('01 01 10 10 10 01');
  });

  test('is overruled by set and reset, and undecided when both let go at once', async () => {
    expect(await bench().run('0001 0011 1010 1110 1111 1100 1111')).toBe('10 10 01 01 01 11 xx');
    expect(await bench().run('0000 0001 0011')).toBe('11 10 10');
  });

  test('keeps an unknown d until the next rise, and reports it', async () => {
    const { sim, run } = bench();
    expect(await run('z011 z111 1011 1111')).toBe('01 xx xx 10');
    expect(sim.diagnostics.map(({ message }) => message)).toEqual(['ff.d is read while it floats']);
  });

  test('divides a clock by two', async () => {
    const sim = new Simulation();
    const { pins } = new DFlipFlop(sim, 'ff', { delay: 20 });
    sim.connect(new ClockSource(sim, 'clock', { frequency: kHz(10) }).pins.out, pins.clk);
    sim.connect(pins.nQ, pins.d);
    expect(await measureWave(pins.q, { within: ms(1) })).toHavePeriod(us(200));
    expect(sim.now()).toBe(us(250) + 20);
  });
});

describe('a 74HC595', () => {
  function bench() {
    const sim = new Simulation();
    const { pins } = new HC595(sim, 'u1');
    const inputs = [pins.SER, pins.SRCLK, pins.RCLK, pins.nSRCLR, pins.nOE];
    const run = (rows) => table(sim, inputs, [...pins.Q, pins.QHS], rows);
    const shift = (bits) => run([...bits].map((bit) => `${bit}0010 ${bit}1010`).join(' '));
    return { sim, pins, run, shift };
  }

  test('shows the bits on RCLK, the first at QH; OE and SRCLR leave the storage alone', async () => {
    const { run, shift } = bench();
    await shift('11010000');
    expect(await run('00010 00110 00011 00000 00010 00110 0001z')).toBe(
      '000000001 000010111 zzzzzzzz1 000010110 000010110 000000000 xxxxxxxx0',
    );
  });

  test('stores one pulse late when its clocks are tied', async () => {
    expect(await bench().run('10010 11110 00010 01110')).toBe('000000000 000000000 000000000 100000000');
  });

  test('chains without losing or doubling a bit', async () => {
    const { sim, pins, run, shift } = bench();
    const next = new HC595(sim, 'u2').pins;
    sim.connect(pins.QHS, next.SER);
    for (const name of ['SRCLK', 'RCLK', 'nSRCLR', 'nOE']) sim.connect(pins[name], next[name]);
    await shift('1011000111100101');
    await run('00110');
    expect([levels(...pins.Q), levels(...next.Q), sim.diagnostics]).toEqual(['10100111', '10001101', []]);
  });
});

describe('a 74HC165', () => {
  async function bench() {
    const sim = new Simulation();
    const { pins } = new HC165(sim, 'u1');
    const inputs = [pins.nLD, pins.CLK, pins.CLKINH, pins.SER];
    const run = (rows) => table(sim, inputs, [pins.QH], rows);
    await table(sim, [...pins.D, ...inputs], [], '10101011' + '1010');
    return { sim, pins, run };
  }

  test("follows the data sheet's load, inhibit and shift sequence", async () => {
    const { run } = await bench();
    expect(await run('0010 1010 1110 1010 1110 1100')).toBe('1 1 1 1 1 1');
    const shifted = await run(Array(8).fill('1000 1100').join(' '));
    expect(shifted).toBe('1 1 1 0 0 1 1 0 0 1 1 0 0 1 1 0');
  });

  test('follows its inputs while loading, whatever the clock does', async () => {
    const { sim, pins, run } = await bench();
    expect(await run('0000 0100 0000 0100')).toBe('1 1 1 1');
    sim.drive(pins.D[7], 0);
    await sim.run(1);
    expect(levels(pins.QH, pins.nQH)).toBe('01');
  });

  test('is clocked by CLKINH too, and once by both together', async () => {
    const { run } = await bench();
    expect(await run('0000 1000 1010 1000 1110 1000 1010')).toBe('1 1 1 1 0 0 1');
  });
});
