import { describe, expect, test } from 'vitest';
import {
  controlledSwitch,
  currentOf,
  currentSource,
  exceeds,
  inductor,
  meter,
  ms,
  seconds,
  traceQuantity,
  us,
  voltageOf,
  voltageSource,
} from 'pinwave';
import { Breadboard, breadboard } from '../test-kit/breadboard';

/** 5 V into a resistor, 1 mH and 100 nF in series: ω₀ is 10⁵/s, and 200 Ω damps it critically. */
function seriesRlc(ohms) {
  const parts = breadboard();
  const { board, vcc, ground } = parts;
  const [middle, out] = [ohms === 0 ? vcc : board.node('middle'), board.node('out')];
  if (ohms > 0) board.r(vcc, middle, ohms);
  board.c(out, ground, 100e-9);
  return { ...parts, out, coil: inductor(board, middle, out, 1e-3) };
}

/** An amplifier with this gain, whose output stays within ±5 V. */
const limiting = (control, gain) => ({
  control,
  points: [-2, -1, 1, 2].map((x) => [(5 * x) / gain, 5 * Math.sign(x)]),
});

/** Compares a reading with a formula of the time in seconds. */
async function expectCourse(sim, read, formula, times, digits = 9) {
  for (const time of times) {
    await sim.run(time - sim.now());
    expect(read()).toBeCloseTo(formula(time * 1e-9), digits);
  }
}

const TIMES = [1, us(3), us(17), us(40), us(123), ms(1)];

describe('inductors', () => {
  test('an RLC circuit rings', async () => {
    const { sim, out, coil } = seriesRlc(120);
    const volts = (t) => 5 - Math.exp(-6e4 * t) * (5 * Math.cos(8e4 * t) + 3.75 * Math.sin(8e4 * t));
    const amperes = (t) => 0.0625 * Math.exp(-6e4 * t) * Math.sin(8e4 * t);
    await expectCourse(
      sim,
      () => out.volts + 100 * coil.current,
      (t) => volts(t) + 100 * amperes(t),
      TIMES,
    );
  });

  test.each([200, 200 + 1e-7, 200 - 1e-7])('at %s Ω it is critically damped', async (ohms) => {
    const { sim, out } = seriesRlc(ohms);
    await expectCourse(
      sim,
      () => out.volts,
      (t) => 5 - 5 * (1 + 1e5 * t) * Math.exp(-1e5 * t),
      TIMES,
      8,
    );
  });

  test('without a resistor it rings for ever', async () => {
    const { sim, out } = seriesRlc(0);
    await expectCourse(
      sim,
      () => out.volts,
      (t) => 5 - 5 * Math.cos(1e5 * t),
      [...TIMES, seconds(100)],
      6,
    );
  });

  test('each crossing of a ringing is one event', async () => {
    const { board, sim, out } = seriesRlc(0);
    const heard = board.record(exceeds(board, voltageOf(out), 5).change$);
    await sim.run(us(100));
    // Odd multiples of π/2 × 10 µs.
    expect(heard).toEqual([
      [15_708, true],
      [47_124, false],
      [78_540, true],
    ]);
  });

  test('a flyback diode takes the current over, until none is left', async () => {
    const { board, sim, vcc, ground } = breadboard();
    const low = board.node('low');
    const coil = inductor(board, vcc, low, 0.01, { initialAmperes: 'steady' });
    const contact = board.r(low, ground, 50);
    board.d(low, vcc, { forwardVolts: 1, ohms: 10 });
    await sim.run(0);
    expect(coil.current).toBeCloseTo(0.1, 9);
    await sim.run(ms(1));
    contact.ohms = Infinity;
    const falls = board.record(exceeds(board, voltageOf(low), 5.5).fall$);
    await sim.run(ms(2));
    // The current is 0.2 A × exp(-t / 1 ms) - 0.1 A, which ends after 1 ms × ln 2.
    expect(falls.map(([time]) => time)).toEqual([1_693_148]);
    expect([coil.current, low.volts, sim.diagnostics]).toEqual([0, 5, []]);
  });

  test('two in series share one current', async () => {
    const { board, sim, vcc, ground } = breadboard();
    const [tap, end] = [board.node('tap'), board.node('end')];
    inductor(board, vcc, tap, 0.003);
    inductor(board, tap, end, 0.001);
    board.r(end, ground, 100);
    await expectCourse(
      sim,
      () => tap.volts,
      (t) => 5 - 3.75 * Math.exp(-25_000 * t),
      TIMES,
    );
  });
});

describe('sources', () => {
  test('a sine at resonance swings ever wider', async () => {
    const { board, sim, ground } = breadboard();
    const [input, out] = [board.node('in'), board.node('out')];
    voltageSource(board, input, ground, { amplitude: 1, hertz: 1e5 / (2 * Math.PI) });
    inductor(board, input, out, 1e-3);
    board.c(out, ground, 100e-9);
    const volts = (t) => (Math.sin(1e5 * t) - 1e5 * t * Math.cos(1e5 * t)) / 2;
    await expectCourse(sim, () => out.volts, volts, TIMES, 8);
  });

  test('a ramp of current into a capacitor gives a parabola', async () => {
    const { board, sim, ground } = breadboard();
    const out = board.node('out');
    currentSource(board, ground, out, { start: 1e-3, perSecond: 2 });
    board.c(out, ground, 1e-6);
    await expectCourse(
      sim,
      () => out.volts,
      (t) => 1e3 * t + 1e6 * t * t,
      TIMES,
    );
  });

  test('a capacitor across a sine takes its derivative', async () => {
    const { board, sim, ground } = breadboard();
    const out = board.node('out');
    voltageSource(board, out, ground, { amplitude: 2, hertz: 1000 });
    const capacitor = board.c(out, ground, 1e-6);
    await expectCourse(
      sim,
      () => capacitor.current,
      (t) => 4e-3 * Math.PI * Math.cos(2000 * Math.PI * t),
      TIMES,
    );
  });

  test('three equal stages behind buffers have a triple pole', async () => {
    const { board, sim, vcc, ground } = breadboard();
    let out = vcc;
    for (const stage of [1, 2, 3]) {
      const [buffered, next] = [board.node(`buffered${stage}`), board.node(`out${stage}`)];
      voltageSource(board, buffered, ground, { control: voltageOf(out), gain: 1 });
      board.r(buffered, next, 1000);
      board.c((out = next), ground, 10e-9);
    }
    const volts = (t) => 5 - 5 * (1 + 1e5 * t + (1e5 * t) ** 2 / 2) * Math.exp(-1e5 * t);
    await expectCourse(sim, () => out.volts, volts, TIMES);
  });

  test('a source can go from following a current to a value of its own, and back', async () => {
    const { board, sim, vcc, ground } = breadboard();
    const out = board.node('out');
    const mirrored = { control: currentOf(board.r(vcc, ground, 5000)), gain: 2 };
    const source = currentSource(board, ground, out, mirrored);
    board.c(out, ground, 1e-6);
    const readings = [];
    for (const value of [mirrored, { start: 0, perSecond: -2 }, mirrored, -0.003]) {
      source.value = value;
      await sim.run(ms(1));
      readings.push(out.volts);
    }
    expect(readings).toEqual([2, 1, 3, 0].map((volts) => expect.closeTo(volts, 9)));
  });
});

describe('feedback', () => {
  test('an amplifier with a gain of a million settles at once', async () => {
    const { board, sim, vcc, ground } = breadboard();
    const [minus, out] = [board.node('minus'), board.node('out')];
    voltageSource(board, out, ground, limiting(voltageOf(ground, minus), 1e6));
    board.r(vcc, minus, 10_000);
    board.r(minus, out, 4000);
    await sim.run(1);
    expect(out.volts).toBeCloseTo(-2 / (1 + 1.4e-6), 9);
  });

  test('an unstable circuit grows until it latches', async () => {
    const { board, sim, ground } = breadboard();
    const [plus, out] = [board.node('plus'), board.node('out')];
    voltageSource(board, out, ground, limiting(voltageOf(plus), 2));
    board.r(out, plus, 1000);
    board.c(plus, ground, 1e-6, 0.01);
    const latches = 1e-3 * Math.log(250);
    const volts = (t) => (t < latches ? 0.01 * Math.exp(1000 * t) : 5 - 2.5 * Math.exp(1000 * (latches - t)));
    await expectCourse(sim, () => plus.volts, volts, [ms(1), ms(5), ms(6), ms(9), seconds(9)]);
  });

  test('a comparator with positive feedback snaps over at each of its two levels', async () => {
    const { board, sim, ground } = breadboard();
    const [input, plus, out] = [board.node('in'), board.node('plus'), board.node('out')];
    voltageSource(board, input, ground, { amplitude: 1.9999, hertz: 100, phase: -90 });
    voltageSource(board, out, ground, limiting(voltageOf(plus, input), 1e5));
    board.r(out, plus, 4000);
    board.r(plus, ground, 1000);
    await sim.run(0);
    const heard = board.record(exceeds(board, voltageOf(out), 0).change$);
    await sim.run(ms(10));
    // The levels are ±(1 V - 50 µV), which is half the amplitude.
    expect(heard).toEqual([
      [3_333_334, false],
      [8_333_334, true],
    ]);
  });

  test('a negative resistance starts an oscillator from rest', async () => {
    const { board, sim, ground } = breadboard();
    const out = board.node('out');
    inductor(board, out, ground, 1e-3);
    board.c(out, ground, 100e-9);
    const points = [
      [-2, 0],
      [-1, -1e-3],
      [1, 1e-3],
      [2, 0],
    ];
    currentSource(board, ground, out, { control: voltageOf(out), points });
    await sim.run(ms(10));
    const rises = board.record(exceeds(board, voltageOf(out), 0).rise$);
    const swing = meter(board, voltageOf(out), { extremes: true });
    await sim.run(ms(1));
    expect((rises[10][0] - rises[0][0]) / 10 / 62_832).toBeCloseTo(1, 2);
    // The describing function of this curve is 0 at an amplitude of 2.475 V.
    expect(swing.highest).toBeCloseTo(2.475, 2);
  });

  test.each([0, 'steady'])('a switch with hysteresis oscillates, from the start %s', async (initialVolts) => {
    const { board, sim, vcc, ground } = breadboard();
    const out = board.node('out');
    board.r(vcc, out, 1000);
    board.c(out, ground, 1e-6, initialVolts);
    controlledSwitch(board, out, ground, {
      control: voltageOf(out),
      on: 4,
      off: 3,
      onOhms: 1000,
      offOhms: Infinity,
    });
    const rises = board.record(exceeds(board, voltageOf(out), 3.5).rise$);
    await sim.run(ms(200));
    // 1 ms × ln 2 up and 0.5 ms × ln 3 down, a hundred times, with no rounding that adds up.
    expect(Math.abs(rises[101][0] - rises[1][0] - 124_245_332.5)).toBeLessThan(1);
  });
});

describe('instruments', () => {
  test('one voltage crosses another, though they are of different islands', async () => {
    const { board, sim, vcc, ground } = breadboard();
    const [rising, falling] = [board.node('rising'), board.node('falling')];
    board.r(vcc, rising, 1000);
    board.c(rising, ground, 1e-6);
    board.r(falling, ground, 500);
    board.c(falling, ground, 1e-6, 10);
    const heard = board.record(exceeds(board, voltageOf(rising), voltageOf(falling)).change$);
    await sim.run(seconds(1));
    // 5 (1 - x) = 10 x² at x = 1/2.
    expect(heard).toEqual([[693_148, true]]);
  });

  test('a meter integrates and keeps extremes, and a trace has a value though nobody listens', async () => {
    const { board, sim, out, coil } = seriesRlc(120);
    const [charge, swing] = [meter(board, currentOf(coil)), meter(board, voltageOf(out), { extremes: true })];
    const trace = traceQuantity(board, 'across', voltageOf(out));
    await sim.run(ms(2));
    expect(charge.integral * 1e9).toBeCloseTo(500, 6);
    expect(swing.highest).toBeCloseTo(5 + 5 * Math.exp(-0.75 * Math.PI), 7);
    expect(trace.value).toBeCloseTo(5, 9);
  });
});

describe('what cannot be solved names its parts', () => {
  function parts(...names) {
    const { board, sim, vcc, ground } = breadboard();
    return {
      sim,
      vcc,
      ground,
      out: board.node('out', { passive: true }),
      boards: names.map((name) => new Breadboard(sim, name)),
    };
  }

  test('an inductor whose current has no path', async () => {
    const { sim, vcc, ground, out, boards } = parts('coil', 'contact');
    const coil = inductor(boards[0], vcc, out, 1e-3);
    const contact = boards[1].r(out, ground, 50);
    await sim.run(ms(1));
    contact.ohms = Infinity;
    await sim.run(1);
    expect(sim.diagnostics.map(({ code, message }) => [code, message])).toEqual([
      [
        'open-inductor',
        'The 100 mA in the inductor of coil has no path through contact: it needs a flyback diode or a snubber',
      ],
    ]);
    expect(coil.current).toBe(0);
  });

  test('voltage sources in a loop', async () => {
    const { sim, ground, out, boards } = parts('first', 'second', 'load');
    voltageSource(boards[0], out, ground, 3);
    voltageSource(boards[1], out, ground, 4);
    boards[2].r(out, ground, 100);
    await expect(sim.run(1)).rejects.toThrow('no consistent state at first, second.');
  });

  test.each([0, 1e-9])('a switch that undoes its own control, with %s F', async (farads) => {
    const { sim, vcc, ground, out, boards } = parts('load', 'trip');
    boards[0].r(vcc, out, 1000);
    if (farads > 0) boards[0].c(out, ground, farads);
    controlledSwitch(boards[1], out, ground, {
      control: voltageOf(out),
      on: 2,
      off: 2,
      onOhms: 1,
      offOhms: Infinity,
    });
    await expect(sim.run(ms(1))).rejects.toThrow('no consistent state at trip');
  });

  test('a current source into nothing', async () => {
    const { sim, ground, out, boards } = parts('pump');
    currentSource(boards[0], ground, out, 1e-3);
    await expect(sim.run(10)).rejects.toThrow('The current of pump has no path from board.out');
  });

  test('growth that nothing limits', async () => {
    const { sim, ground, out, boards } = parts('tank', 'amplifier');
    boards[0].c(out, ground, 1e-9, 1);
    currentSource(boards[1], ground, out, { control: voltageOf(out), gain: 1e-3 });
    await expect(sim.run(ms(1))).rejects.toThrow('grows without end at tank');
  });
});
