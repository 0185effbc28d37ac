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
  vi.spyOn(Curve.prototype, 'decaysWithin').mockReturnValue(false);
}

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
    steps: fc.array(
      fc.record({
        writes: fc.array(fc.tuple(node, fc.constantFrom(0, 1, 'z', 0, 1, 'z', 'x', ...DRIVES)), {
          maxLength: 2,
        }),
        rail: fc.constantFrom(...RAILS),
        flip: fc.option(fc.nat(8), { freq: 2 }),
        wait: fc.constantFrom(0, 1, 300, 5000),
        read: fc.boolean(),
      }),
      { minLength: 2, maxLength: 5 },
    ),
    order: fc.array(fc.nat(4), { minLength: 6, maxLength: 12 }),
  });

async function play({ elements, listened, steps, order }) {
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
  const meters = [meter(sim, currentOf(parts[0])), meter(sim, voltageOf(pins[0], pins[1]))];
  const state = () => [
    pins.map(({ volts, level, bit }) => [volts, level, bit]),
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
    if (read) states.push(state());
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

test.each([
  ['boards of resistors and diodes', boards(['r', 'd']), 100],
  ['boards with capacitors', boards(['r', 'r', 'c', 'd']), 30],
  ['overdriven filters', overdriven, 20],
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
