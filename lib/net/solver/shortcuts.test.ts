import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { currentOf, meter, voltageOf } from 'pinwave';
import { breadboard } from '../test-kit/breadboard';
import { AnalogNet } from './analog-net';
import { Curve } from './curve';
import { Island } from './island';
import { MOST_STATES, RestingStates } from './resting-states';
import { SegmentSearch } from './segments';

afterEach(() => vi.restoreAllMocks());

function takeTheSlowWay() {
  vi.spyOn(RestingStates.prototype, 'findSuccessor').mockReturnValue(undefined);
  vi.spyOn(RestingStates.prototype, 'remember').mockImplementation((solution) => solution);
  vi.spyOn(AnalogNet.prototype, 'followIsland').mockImplementation(AnalogNet.prototype.follow);
  vi.spyOn(Island.prototype, 'recall').mockReturnValue(undefined);
  vi.spyOn(Island.prototype, 'glideOn').mockReturnValue(false);
  vi.spyOn(Curve.prototype, 'decaysWithin').mockReturnValue(false);
}

const SCHMITT = { low: 0.35, high: 0.55, hysteresis: true };
const NODES = 5;
const node = fc.nat(NODES - 1);
const terminal = fc.nat(NODES + 1);
/** Some of these put a diode on its very knee, where its segment depends on where it came from. */
const DRIVES = [0.6, 1.2, 4.4, 7].map((volts) => ({ volts, ohms: 1000 }));
const RAILS = [0.6, 3].map((volts) => ({ volts, ohms: 0 }));

const boards = (kinds) =>
  fc.record({
    elements: fc.array(
      fc.record({
        kind: fc.constantFrom(...kinds),
        a: node,
        b: terminal,
        ohms: fc.constantFrom(1, 470, 470, 10_000),
      }),
      { minLength: 2, maxLength: 9, size: 'max' },
    ),
    listened: fc.array(fc.tuple(node, fc.constantFrom('level$', 'edge$', 'volts$', 'source$')), {
      maxLength: 4,
    }),
    /** A meter keeps its island from the quickest ways. */
    metered: fc.boolean(),
    steps: fc.array(
      fc.record({
        writes: fc.array(fc.tuple(node, fc.constantFrom(0, 1, 'z', 0, 1, 'z', 'x', ...DRIVES)), {
          maxLength: 2,
        }),
        rail: fc.constantFrom(...RAILS),
        flip: fc.option(fc.nat(8), { freq: 2 }),
        wait: fc.constantFrom(0, 1, 300, 5000),
        read: fc.constantFrom('nothing', 'nothing', 'pins', 'all'),
      }),
      { minLength: 2, maxLength: 5 },
    ),
    order: fc.array(fc.nat(4), { minLength: 6, maxLength: 12 }),
  });

async function play({ elements, listened, metered, steps, order }) {
  const { board, sim } = breadboard();
  const overvoltages = [];
  const onOvervoltage = (volts) => overvoltages.push([sim.now(), volts]);
  const pins = Array.from({ length: NODES }, (_, i) => board.node(`n${i}`, i % 2 ? { onOvervoltage } : {}));
  const supply = board.node('supply');
  supply.write(RAILS[0]);
  const ends = [...pins, sim.ground, supply];
  const parts = elements.map(({ kind, a, b, ohms }) => {
    if (kind === 'r') return board.r(ends[a], ends[b], ohms);
    return kind === 'c' ? board.c(ends[a], ends[b], 1e-9) : board.d(ends[a], ends[b]);
  });
  const heard = listened.map(([pin, stream]) => board.record(pins[pin][stream]));
  const meters = (metered ? [currentOf(parts[0]), voltageOf(pins[0], pins[1])] : []).map((each) =>
    meter(sim, each),
  );
  const inputs = [...pins, ...pins.map((pin) => pin.input(SCHMITT))];
  const pinState = () => [
    pins.map(({ volts }) => volts),
    inputs.map(({ level, bit, drifting }) => [level, bit, drifting]),
  ];
  const state = () => [
    pinState(),
    parts.map(({ current, charge }) => [current, charge]),
    meters.map(({ integral }) => integral),
  ];
  const states = [];
  for (let turn = 0; turn < 6 * order.length; turn++) {
    const { writes, rail, flip, wait, read } = steps[order[turn % order.length] % steps.length];
    for (const [pin, output] of writes) pins[pin].write(output);
    supply.write(rail);
    if (elements[flip]?.kind === 'r') parts[flip].ohms = turn % 2 ? Infinity : elements[flip].ohms;
    const failure = await sim.run(wait).then(() => undefined, String);
    if (failure?.includes('A short circuit between supplies')) return { states, heard, failure };
    expect(failure).toBeUndefined();
    if (read !== 'nothing') states.push(read === 'all' ? state() : pinState());
  }
  return { states, last: state(), heard, overvoltages, diagnostics: sim.diagnostics };
}

/** A two-pole filter that is often driven beyond the supply or below ground. */
const overdriven = fc
  .tuple(boards(['r']), fc.array(fc.constantFrom(-3, 0, 5, 5.5, 9), { minLength: 5, maxLength: 5 }))
  .map(([board, levels]) => ({
    ...board,
    elements: [
      { kind: 'r', a: 0, b: 1, ohms: 470 },
      { kind: 'c', a: 1, b: NODES },
      { kind: 'r', a: 1, b: 3, ohms: 470 },
      { kind: 'c', a: 3, b: NODES },
    ],
    steps: board.steps.map((step, k) => ({ ...step, writes: [[0, { volts: levels[k], ohms: 50 }]] })),
  }));

/** One or two poles, or a coupling capacitor, with nothing changing but the drives. */
const bitBanged = fc
  .tuple(
    boards(['r']),
    fc.constantFrom(2, 4, 5),
    fc.constantFrom('r', 'r', 'c'),
    fc.constantFrom(470, 2200),
    fc.boolean(),
  )
  .map(([board, length, first, ohms, probed]) => ({
    ...board,
    elements: [
      { kind: first, a: 0, b: 1, ohms },
      { kind: first === 'r' ? 'c' : 'r', a: 1, b: NODES, ohms },
      { kind: 'r', a: 1, b: 3, ohms },
      { kind: 'c', a: 3, b: NODES },
      { kind: 'r', a: 2, b: 1, ohms },
    ].slice(0, length),
    metered: false,
    listened: probed ? board.listened : [[0, 'edge$']],
    steps: board.steps.map((step, k) => ({
      ...step,
      writes: [[0, k % 2], ...(k === 4 ? step.writes : [])],
      rail: RAILS[0],
      flip: null,
    })),
  }));

test.each([
  ['boards of resistors and diodes', boards(['r', 'd']), 100],
  ['boards with capacitors', boards(['r', 'r', 'c', 'd']), 30],
  ['overdriven filters', overdriven, 20],
  ['bit-banged filters', bitBanged, 150],
])('the shortcuts change no bit on %s', (_, arbitrary, numRuns) =>
  fc.assert(
    fc.asyncProperty(arbitrary, async (board) => {
      vi.restoreAllMocks();
      const fast = await play(board);
      takeTheSlowWay();
      expect(fast).toEqual(await play(board));
    }),
    { seed: 13, numRuns },
  ),
);

test('a filter follows a pin that is heard and read, and makes no curve for it', async () => {
  const { board, sim, ground } = breadboard();
  const [out, filtered] = [board.node('out'), board.node('filtered')];
  board.r(out, filtered, 9950);
  board.c(filtered, ground, 1e-9, 0);
  const rises = board.record(out.rise$);
  out.write(0);
  await sim.run(1000);
  const [ends, solves] = [
    vi.spyOn(AnalogNet.prototype, 'endGlide'),
    vi.spyOn(SegmentSearch.prototype, 'settle'),
  ];
  let volts = 0;
  for (let edge = 1; edge <= 100; edge++) {
    out.write(edge % 2);
    await sim.run(5000);
    // The time constant is 10 µs, with the pin's 50 Ω.
    volts += (5 * (edge % 2) - volts) * (1 - Math.exp(-0.5));
    expect(filtered.volts).toBeCloseTo(volts, 10);
  }
  expect([rises.length, ends.mock.calls.length, solves.mock.calls.length]).toEqual([50, 0, 0]);
});

test('a Schmitt input remembers a crest that came and went during a glide', async () => {
  const { board, sim, ground } = breadboard();
  const [out, middle, passed] = ['out', 'middle', 'passed'].map((name) => board.node(name));
  const input = passed.input(SCHMITT);
  // A band pass: a step takes it over 4 V within a microsecond, and it falls back with 10 µs.
  board.r(out, middle, 50);
  board.c(middle, ground, 1e-9, 0);
  board.c(middle, passed, 1e-9, 0);
  board.r(passed, ground, 10_000);
  out.write(0);
  await sim.run(1000);
  out.write(1);
  await sim.run(8000);
  expect([input.marginal, input.level]).toEqual([true, 1]);
});

function lamp() {
  const { board, sim, ground } = breadboard();
  const [out, anode] = [board.node('out'), board.node('anode')];
  board.r(out, anode, 470);
  board.d(anode, ground);
  const searches = vi.spyOn(SegmentSearch.prototype, 'settle');
  const searchesFor = async (outputs) => {
    searches.mockClear();
    for (const output of outputs) await (out.write(output), sim.run(10));
    return searches.mock.calls.length;
  };
  return { searchesFor };
}

test('a change that comes again is not solved again', async () => {
  const { searchesFor } = lamp();
  expect(await searchesFor([0, 1, 0])).toBe(3);
  expect(await searchesFor([1, 0, 1, 0, 1, 0])).toBe(0);
});

test('an island forgets its states when it has too many, and learns them again', async () => {
  const { searchesFor } = lamp();
  await searchesFor([0, 1, 0]);
  await searchesFor(Array.from({ length: MOST_STATES }, (_, k) => ({ volts: 1 + k / 1000, ohms: 50 })));
  expect(await searchesFor([0, 1, 0])).toBe(3);
  expect(await searchesFor([1, 0])).toBe(0);
});
